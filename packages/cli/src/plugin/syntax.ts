// Reads what the plugin needs from the text of a TypeScript file.
import { programOf } from '@haricot/types';

/** A node of Babel's tree, with the members that are read here. */
export interface Node {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  readonly loc: { readonly start: { readonly line: number; readonly column: number } };
  readonly name?: string;
  readonly value?: unknown;
  readonly computed?: boolean;
  readonly importKind?: string;
  readonly exportKind?: string;
  readonly [child: string]: unknown;
}

export const child = (node: Node | undefined, key: string): Node | undefined =>
  (node?.[key] as Node | null | undefined) ?? undefined;
export const children = (node: Node | undefined, key: string): Node[] =>
  [(node?.[key] ?? []) as Node | Node[]].flat().filter((each) => typeof each?.type === 'string');
export const nameOf = (node: Node | undefined): string => node?.name ?? String(node?.value);
export const decoratorsOf = (type: Node): Node[] =>
  children(type, 'decorators').map((each) => child(each, 'expression')!);
export const calleeOf = (node: Node): Node => child(node, 'callee') ?? node;

export const STEREOTYPE = /^(Component|Service|Repository|Controller|Configuration(Properties)?)$/;
const HARICOT = /^haricot($|\/)/;
const ONLY_TYPES = /^(ImportDeclaration|TS(Type|Interface|Declare|ExpressionWithType|IndexSignature).*)$/;
const STARTS_CONTEXT = /\bnew\s+[\w$.]*(Annotation|Application)Context\b|Context\.(create|inspect)/;

export class Syntax {
  /** The modules that the file may load, and where the last import ends. */
  readonly specifiers: string[] = [];
  readonly endOfImports: number = 0;
  /** For each imported name, its module and its name there, which is `*` for a namespace. */
  readonly imported = new Map<string, { specifier: string; name: string }>();
  /** The top-level classes and variables, in order. A class with no name is `default`. */
  readonly declared = new Map<string, Node>();
  /** For each name that the file exports, by its local name. */
  readonly exported = new Map<string, string>();
  readonly classes: Node[] = [];
  /** The names, and the members of names, that the code uses as values. */
  readonly references: Node[] = [];
  /** The calls that give a context a base package, such as `new AnnotationContext('./shop')`. */
  readonly directScans: Node[] = [];
  /** The names in calls such as `Component(Clock)`. */
  readonly markedByCall = new Set<string | undefined>();
  readonly startsContext: boolean;
  awaitsAtTopLevel = false;
  private namesModules = false;
  private readonly statements: Node[];

  constructor(
    readonly file: string,
    readonly text: string,
  ) {
    this.startsContext = STARTS_CONTEXT.test(text);
    this.statements = statementsOf(text, file.endsWith('x'));
    for (const statement of this.statements) {
      if (statement.type === 'ImportDeclaration') this.endOfImports = statement.end;
      if (statement.importKind !== 'type' && statement.exportKind !== 'type') this.readStatement(statement);
      this.visit(statement, true);
    }
  }

  /** Gives the name under which Haricot exports what `node` refers to, if it does. */
  haricotName(node: Node | undefined): string | undefined {
    const isMember = node?.type === 'MemberExpression';
    const from = this.imported.get((isMember ? child(node, 'object') : node)?.name ?? '');
    if (!from || !HARICOT.test(from.specifier)) return undefined;
    return isMember ? nameOf(child(node, 'property')) : from.name;
  }

  /** The top-level names that may hold a class of this file. A variable that only hands an import on is left out. */
  get ownNames(): string[] {
    const isAlias = (node: Node | undefined): boolean =>
      this.imported.has(node?.name ?? '') ||
      ['init', 'expression', 'object', 'consequent', 'alternate'].some((key) =>
        children(node, key).some(isAlias),
      );
    return [...this.declared].flatMap(([name, node]) => (isAlias(node) ? [] : name));
  }

  /** Whether the file seems to give a context the option `modules`. A component may use that word for its own ends. */
  get givesModules(): boolean {
    const mayHoldOptions = this.startsContext || this.classes.length === 0;
    return this.namesModules && mayHoldOptions && this.specifiers.some((each) => HARICOT.test(each));
  }

  /** Whether the file makes an annotation, or hands a stereotype on. To put one on a class is neither. */
  get mayMakeStereotypes(): boolean {
    const applied = this.classes.flatMap(decoratorsOf).map(calleeOf);
    const names = this.references.map((each) => (!applied.includes(each) && this.haricotName(each)) || '');
    return (
      names.some((name) => name === 'createAnnotation' || STEREOTYPE.test(name)) ||
      this.statements.some(
        (each) => each.exportKind === 'value' && HARICOT.test(nameOf(child(each, 'source'))),
      )
    );
  }

  /** The file's imports that every compiler keeps, as code. Others may be dropped, since they only give types. */
  keptImports(keepsAll: boolean): string {
    const used = new Set(this.references.map(({ name }) => name));
    const isKept = (statement: Node): boolean => {
      const names = children(statement, 'specifiers').map((each) => child(each, 'local')!.name);
      return keepsAll || names.length === 0 || names.some((name) => used.has(name));
    };
    return this.statements
      .filter((each) => each.type === 'ImportDeclaration' && each.importKind !== 'type' && isKept(each))
      .map((each) => `import ${this.text.slice(child(each, 'source')!.start, each.end)}`)
      .join('\n');
  }

  private readStatement(statement: Node): void {
    const source = child(statement, 'source') ?? child(child(statement, 'moduleReference'), 'expression');
    if (source) this.specifiers.push(nameOf(source));
    if (source && statement.type === 'TSImportEqualsDeclaration')
      this.imported.set(nameOf(child(statement, 'id')), { specifier: nameOf(source), name: '*' });
    for (const each of children(statement, 'specifiers')) {
      const local = nameOf(child(each, 'local'));
      if (statement.type === 'ImportDeclaration')
        this.imported.set(local, { specifier: nameOf(source), name: child(each, 'imported')?.name ?? '*' });
      else if (!source && each.exportKind !== 'type')
        this.exported.set(local, nameOf(child(each, 'exported')));
    }
    const declaration = child(statement, 'declaration') ?? statement;
    const isDefault = statement.type === 'ExportDefaultDeclaration';
    if (isDefault && declaration.name) this.exported.set(declaration.name, 'default');
    if (declaration.declare) return;
    const isClass = declaration.type === 'ClassDeclaration';
    for (const each of isClass ? [declaration] : children(declaration, 'declarations')) {
      const name = child(each, 'id')?.name ?? (isClass ? 'default' : undefined);
      if (name) this.declared.set(name, isClass ? each : { ...each, kind: declaration.kind });
      if (name && declaration !== statement) this.exported.set(name, isDefault ? 'default' : name);
    }
  }

  private isDirectScan(node: Node): boolean {
    const callee = child(node, 'callee');
    if (!callee) return false;
    const [owner, method] = [child(callee, 'object'), child(callee, 'property')?.name];
    const isContext = (each?: Node): boolean => this.haricotName(each) === 'AnnotationContext';
    if (method === 'scan')
      return isContext(child(child(this.declared.get(owner?.name ?? ''), 'init'), 'callee'));
    const [first] = children(node, 'arguments');
    const isText = ({ type }: Node): boolean => /^(String|Template)Literal$/.test(type);
    return (
      (isContext(callee) || isContext(owner)) && [...children(first, 'elements'), first ?? node].some(isText)
    );
  }

  private visit(node: Node, isTopLevel: boolean): void {
    if (ONLY_TYPES.test(node.type) && node.type !== 'TSTypeAssertion') return;
    if (/^Class(Declaration|Expression)$/.test(node.type)) this.classes.push(node);
    if (node.type === 'Identifier' || node.type === 'MemberExpression') this.references.push(node);
    if (isTopLevel && (node.type === 'AwaitExpression' || node.await)) this.awaitsAtTopLevel = true;
    if (node.type === 'ObjectProperty' && nameOf(child(node, 'key')) === 'modules') this.namesModules = true;
    if (node.callee && STEREOTYPE.test(this.haricotName(calleeOf(calleeOf(node))) ?? ''))
      this.markedByCall.add(nameOf(children(node, 'arguments')[0]));
    if (this.isDirectScan(node)) this.directScans.push(node);
    const isFunction = /Function|Method/.test(node.type);
    for (const key in node) {
      if (typeof node[key] !== 'object' || (/^(key|property)$/.test(key) && !node.computed)) continue;
      for (const each of children(node, key)) {
        // A parameter's name is no use of an import that has the same name.
        const isName = /^(params|parameter|id)$/.test(key) && each.type === 'Identifier';
        for (const part of isName ? children(each, 'decorators') : [each])
          this.visit(part, isTopLevel && !isFunction);
      }
    }
  }
}

function statementsOf(text: string, hasJsx: boolean): Node[] {
  // Babel refuses a decorator on a rest parameter, and the dots mean nothing here.
  const shown = text.replace(/(?<=@[\w$.]+(?:\([^@;]*?\))?\s+)\.\.\./g, '   ');
  for (const decorators of ['decorators', 'decorators-legacy'] as const) {
    try {
      return programOf(shown, { isDeclaration: false, hasJsx }, decorators).body as unknown as Node[];
    } catch {
      // The other grammar may fit. If neither does, the resolver reports the error when the file is stamped.
    }
  }
  return [];
}
