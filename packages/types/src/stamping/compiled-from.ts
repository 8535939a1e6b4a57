// Tells whether an output with no mark was compiled from the present text of its source. Times alone cannot tell, since
// a checkout or a copy changes them too. So the two files are compared by what a compiler leaves as it is.
import { readFileSync, statSync } from 'node:fs';
import type * as Babel from '@babel/parser';
import type { Expression, Statement } from './loaded-modules';

type CodeNode = Statement | Expression | ClassMember;
type ClassMember = Extract<Expression, { type: 'ClassExpression' }>['body']['body'][number];

interface Method {
  readonly name: string;
  readonly parameters: readonly string[];
  /** The parameters and members of `this` that its body uses, in order. */
  readonly uses: readonly string[];
}

/** The kinds of syntax that a compiler erases, or may spell in another way. */
const NOT_KEPT =
  /^(TS(?!(As|Satisfies|NonNull)Expression|ParameterProperty)|JSX|Import|Export(All|\w*Specifier)|Private|Meta)/;

export function isCompiledFrom(source: string, output: string, code: string, hasClasses: boolean): boolean {
  const isNewer = statSync(source).ctimeMs > statSync(output).mtimeMs;
  if (!isNewer && !hasClasses) return true;
  const written = parse(readFileSync(source, 'utf8'), /\.[cm]?ts$/.test(source) ? [] : ['jsx']);
  if (!written) return !isNewer;
  const compiled = parse(code, ['jsx']);
  // The compiler is still writing it.
  if (!compiled || (hasClasses && compiled.length === 0)) return false;

  const { lacking, surplus } = compare(methodsIn(written), methodsIn(compiled));
  // A source that is saved while the compiler runs is older than its output, so a moved parameter always counts.
  if (lacking.some((method) => surplus.some((other) => hasMovedParameter(method, other)))) return false;
  if (!isNewer) return true;

  // For an old target, a compiler moves the parameters of an async method, or the whole of a class, into functions.
  const isLowered = /__awaiter|__asyncGenerator|__rest\b|@class \*/.test(code);
  const hasLostConstructor = surplus.some((each) => each.name === 'constructor' && each.parameters[0]);
  if (!isLowered && (lacking.length > 0 || hasLostConstructor)) return false;
  const words = new Set(nodesIn(compiled, true).map(wordOf));
  return wordsIn(written).every((word) => words.has(word));
}

function parse(text: string, plugins: Babel.ParserPlugin[]): CodeNode[] | undefined {
  try {
    return (require('@babel/parser') as typeof Babel).parse(text, {
      sourceType: 'unambiguous',
      errorRecovery: true,
      attachComment: false,
      createImportExpressions: true,
      plugins: ['typescript', 'decorators', 'decoratorAutoAccessors', 'deferredImportEvaluation', ...plugins],
    }).program.body;
  } catch {
    return undefined;
  }
}

/** Lists the nodes of a tree in order: all of them, or those that are sure to reach the output. */
function nodesIn(tree: unknown, isAll = false, nodes: CodeNode[] = []): CodeNode[] {
  if (typeof tree !== 'object' || tree === null) return nodes;
  const node = tree as CodeNode;
  if (!Array.isArray(tree)) {
    if (!node.type || (!isAll && !isKept(node))) return nodes;
    nodes.push(node);
  }
  for (const child of Object.values(tree)) nodesIn(child, isAll, nodes);
  return nodes;
}

function isKept(node: CodeNode): boolean {
  if (NOT_KEPT.test(node.type) || ('declare' in node && node.declare)) return false;
  if (node.type === 'ExportNamedDeclaration') return !!node.declaration;
  if (node.type === 'ClassProperty') return !!(node.value ?? node.decorators?.length);
  // A member of a `const enum` is replaced by its value.
  return node.type !== 'MemberExpression' || !/^[A-Z]/.test(rootOf(node));
}

const rootOf = (node: CodeNode): string =>
  node.type === 'MemberExpression' ? rootOf(node.object) : wordOf(node);

function wordOf(node: CodeNode): string {
  if (node.type === 'Identifier') return node.name === 'this' ? '' : node.name;
  return node.type === 'StringLiteral' || node.type === 'NumericLiteral' ? String(node.value) : '';
}

/** The names and literals that the output must have. An import may get another name there. */
function wordsIn(statements: CodeNode[]): string[] {
  const imports = statements.filter(({ type }) => type.includes('Import'));
  const imported = new Set(nodesIn(imports, true).map(wordOf));
  return nodesIn(statements)
    .map(wordOf)
    .filter((word) => word && !imported.has(word));
}

function methodsIn(statements: CodeNode[]): Method[] {
  return nodesIn(statements).flatMap((node) => {
    if (node.type !== 'ClassMethod' || node.computed) return [];
    const parameters = node.params
      .map((each) => (each.type === 'TSParameterProperty' ? each.parameter : each))
      .map((each) => (each.type === 'AssignmentPattern' ? each.left : each))
      .map((each) => (each.type === 'Identifier' ? each.name : ''))
      .filter((name) => name !== 'this');
    const body = nodesIn(node.body);
    // A compiler reorders the decorators and fields of a class inside the method.
    const nested = new Set(nodesIn(body.filter(({ type }) => /^Class(Declaration|Expression)/.test(type))));
    const uses = body.flatMap((each) => {
      if (nested.has(each)) return [];
      if (each.type === 'Identifier') return parameters.includes(each.name) ? each.name : [];
      const isOwn =
        each.type === 'MemberExpression' && !each.computed && each.object.type === 'ThisExpression';
      return (isOwn && wordOf(each.property as CodeNode)) || [];
    });
    return { name: wordOf(node.key), parameters, uses };
  });
}

/** Pairs the methods of one name in their order, so that one class's constructor cannot stand in for another's. */
function compare(written: Method[], compiled: Method[]): { lacking: Method[]; surplus: Method[] } {
  const surplus = new Set(compiled);
  const lastPaired = new Map<string, number>();
  const lacking = written.filter((method) => {
    const last = lastPaired.get(method.name) ?? -1;
    const at = compiled.findIndex((other, index) => index > last && isSame(method, other));
    if (at < 0) return true;
    lastPaired.set(method.name, at);
    surplus.delete(compiled[at]!);
    return false;
  });
  return { lacking, surplus: [...surplus] };
}

/** A compiler adds uses, such as those that assign parameter properties. */
function isSame(written: Method, compiled: Method): boolean {
  if (written.name !== compiled.name || written.parameters.join() !== compiled.parameters.join())
    return false;
  let next = 0;
  return written.uses.every((use) => (next = compiled.uses.indexOf(use, next) + 1) > 0);
}

function hasMovedParameter(written: Method, compiled: Method): boolean {
  const { parameters } = compiled;
  const isMoved = (name: string, at: number): boolean => parameters.includes(name) && parameters[at] !== name;
  // A minifier deals out names of one letter anew.
  return (
    written.name === compiled.name && written.parameters.some((name, at) => name[1] && isMoved(name, at))
  );
}
