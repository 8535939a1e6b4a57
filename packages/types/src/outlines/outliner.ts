import type * as t from '@babel/types';
import { classSyntax } from './class-syntax';
import { enumDeclaration } from './enum-syntax';
import { exportsOf, importsOf, listsExports, makesModule } from './module-syntax';
import {
  childrenOf,
  isArgument,
  isFunction,
  keyOf,
  labelOf,
  nameOf,
  namesBoundBy,
  namesOf,
  onlyResultOf,
  type Maybe,
} from './nodes';
import type { Block, Declaration, NameReference, FileOutline, ValueSyntax } from './outline';
import {
  constructedBy,
  objectSyntax,
  requiredMethods,
  requiredProperties,
  typeParameters,
  typeSyntax,
  valueSyntax,
  writtenType,
} from './type-syntax';

const OPENS_SCOPE = /^(BlockStatement|StaticBlock|SwitchStatement|For(In|Of)?Statement|CatchClause)$/;

const newBlock = (head: Partial<Block> = {}): Block => ({ ...head, declarations: [], blocks: [] });

const declaresType = (block: Block): boolean =>
  block.declarations.some(({ kind }) => kind !== 'value' && kind !== 'typeParameter') ||
  block.blocks.some(declaresType);

export function outlineOf(program: t.Program, source: string, isAmbient: boolean): FileOutline {
  const top = newBlock();
  new Outliner(source, top, isAmbient).statements(program.body);
  return { top, isModule: program.body.some(makesModule) };
}

/** Walks Babel's syntax tree, and records the declarations, imports and exports of one block. */
class Outliner {
  constructor(
    private readonly source: string,
    private readonly block: Block,
    private readonly isAmbient: boolean,
  ) {}

  statements(nodes: t.Node[]): void {
    for (const node of nodes) this.visit(node);
    // Ambient code exports all that it declares, unless it has a list of exports.
    if (this.isAmbient && !nodes.some(listsExports)) this.exportFrom(0);
  }

  private visit(node: t.Node): void {
    if (this.visitImportOrExport(node) || this.visitDeclaration(node)) return;
    if (isFunction(node)) return this.function(node);
    if (node.type === 'ClassExpression') return this.classExpression(node);
    if (!OPENS_SCOPE.test(node.type)) return childrenOf(node).forEach((child) => this.visit(child));
    this.local(node, (inner) => {
      if (node.type === 'CatchClause') inner.declareValues(namesBoundBy(node.param));
      inner.statements(childrenOf(node));
    });
  }

  private visitImportOrExport(node: t.Node): boolean {
    if (node.type === 'ImportDeclaration' || node.type === 'TSImportEqualsDeclaration') {
      (this.block.imports ??= []).push(...importsOf(node));
      if ('isExport' in node && node.isExport) this.export(node.id.name);
    } else if (node.type === 'ExportNamedDeclaration') {
      const before = this.block.declarations.length;
      if (node.declaration) this.visit(node.declaration);
      this.exportFrom(before);
      for (const [name, link] of exportsOf(node)) this.export(name, link);
    } else if (node.type === 'ExportAllDeclaration') {
      const isTypeOnly = node.exportKind === 'type' || undefined;
      (this.block.stars ??= []).push({ from: node.source.value, names: [], isTypeOnly });
    } else if (node.type === 'ExportDefaultDeclaration') {
      this.export('default', { names: this.declareDefault(node.declaration) });
    } else if (node.type === 'TSExportAssignment') {
      this.block.assigned = this.declareDefault(node.expression);
    } else if (node.type === 'TSNamespaceExportDeclaration') {
      this.block.globalName = node.id.name;
    } else return false;
    return true;
  }

  private declareDefault(node: t.Node): string[] {
    const names = namesOf(node);
    if (names) return names;
    if (this.visitDeclaration(node)) return [this.block.declarations.at(-1)!.name];
    this.variable('default', node);
    return ['default'];
  }

  private visitDeclaration(node: t.Node): boolean {
    switch (node.type) {
      case 'ClassDeclaration':
        this.class(node, node.id?.name ?? 'default');
        break;
      case 'TSInterfaceDeclaration':
        this.declare({
          kind: 'interface',
          name: node.id.name,
          typeParameters: typeParameters(node.typeParameters),
          extends: (node.extends ?? []).map(typeSyntax),
          methods: requiredMethods(node.body.body),
          properties: requiredProperties(node.body.body),
          body: objectSyntax(node.body.body),
          constructs: constructedBy(node.body.body),
        });
        break;
      case 'TSTypeAliasDeclaration':
        this.declare({
          kind: 'alias',
          name: node.id.name,
          typeParameters: typeParameters(node.typeParameters),
          type: typeSyntax(node.typeAnnotation),
        });
        break;
      case 'TSEnumDeclaration':
        this.declare(enumDeclaration(node));
        break;
      case 'TSModuleDeclaration':
        this.namespace(node);
        break;
      case 'FunctionDeclaration':
      case 'TSDeclareFunction':
        this.function(node, true);
        this.declare({
          kind: 'value',
          name: node.id?.name ?? 'default',
          value: { kind: 'block', label: labelOf(node) },
        });
        break;
      case 'VariableDeclaration':
        for (const each of node.declarations) this.variables(each, node.kind === 'const');
        break;
      default:
        return false;
    }
    return true;
  }

  private variables({ id, init }: t.VariableDeclarator, isConstant: boolean): void {
    if (id.type === 'Identifier' && (isConstant || !init))
      return this.variable(id.name, init, id.typeAnnotation);
    const owner = isConstant && init && namesOf(init);
    const properties = id.type === 'ObjectPattern' ? id.properties : [];
    for (const name of namesBoundBy(id)) {
      // A destructured constant, as in `const { Pool } = pg`, stands for the member `pg.Pool`.
      const property = properties.find((each) => 'value' in each && namesOf(each.value)?.[0] === name);
      const key = property && keyOf(property as t.ObjectProperty);
      const value: ValueSyntax | undefined =
        owner && key ? { kind: 'name', link: { names: [...owner, key] }, typeArgs: [] } : undefined;
      this.declare({ kind: 'value', name, value });
    }
    if (init) this.visit(init);
  }

  private variable(name: string, init: Maybe<t.Node>, type?: Maybe<t.Node>): void {
    const signature = type?.type === 'TSTypeAnnotation' ? type.typeAnnotation : undefined;
    // This is how tsc declares an arrow function, which may be a mixin.
    if (!init && signature?.type === 'TSFunctionType') {
      const { parameters: params, typeAnnotation: returnType } = signature;
      this.function({ ...signature, type: 'TSDeclareFunction', params, returnType }, true);
      return this.declare({ kind: 'value', name, value: { kind: 'block', label: labelOf(signature) } });
    }
    this.declare({
      kind: 'value',
      name,
      value: init ? valueSyntax(init) : undefined,
      type: writtenType(type),
    });
    if (init?.type === 'ClassExpression') this.classExpression(init, name);
    else if (init && isFunction(init)) this.function(init, true);
    else if (init) this.visit(init);
  }

  private class(node: t.Class, name: string): void {
    const isAmbient = this.isAmbient || (node.type === 'ClassDeclaration' && node.declare === true);
    this.declare(classSyntax(node, name, isAmbient, this.source));
    if (isAmbient) return;
    for (const each of [...(node.decorators ?? []), node.superClass]) if (each) this.visit(each);
    this.local(node.body, (inner) => {
      inner.declareTypeParameters(node.typeParameters);
      inner.statements(node.body.body);
    });
  }

  private classExpression(node: t.ClassExpression, variable = 'default'): void {
    this.local(node, (inner) => inner.class(node, node.id?.name ?? variable));
  }

  /** A function with a name may be a mixin, so it is kept even if it declares no type. */
  private function(node: t.Function | t.TSDeclareFunction, isNamed = false): void {
    const body = 'body' in node ? node.body : undefined;
    const statements: t.Node[] = body?.type === 'BlockStatement' ? body.body : body ? [body] : [];
    const fill = (inner: Outliner): void => {
      inner.declareTypeParameters(node.typeParameters);
      inner.declareValues(node.params.flatMap(namesBoundBy));
      inner.statements(statements);
    };
    const block = this.local(node, fill, isNamed);
    if (!block) return;
    const result = body?.type === 'BlockStatement' ? onlyResultOf(body) : body;
    block.signature = {
      typeParameters: typeParameters(node.typeParameters).map(({ name }) => name),
      parameters: node.params
        .filter(isArgument)
        .map((each) =>
          each.type === 'Identifier' ? { name: each.name, type: writtenType(each.typeAnnotation) } : {},
        ),
      returns: writtenType(
        node.returnType ?? (result?.type === 'TSAsExpression' ? result.typeAnnotation : null),
      ),
      result: result ? valueSyntax(result) : undefined,
    };
  }

  private namespace(node: t.TSModuleDeclaration): void {
    const name = nameOf(node.id);
    let body: Block;
    if (node.kind === 'global' || node.id.type === 'StringLiteral') {
      body = newBlock(node.kind === 'global' ? { isGlobal: true } : { module: name });
      this.block.blocks.push(body);
    } else {
      const earlier = this.block.declarations.find((each) => each.kind === 'namespace' && each.name === name);
      body = earlier?.kind === 'namespace' ? earlier.body : newBlock();
      this.declare({ kind: 'namespace', name, body });
    }
    const inner = new Outliner(this.source, body, this.isAmbient || node.declare === true);
    const content = node.body as Maybe<typeof node.body>;
    if (content?.type === 'TSModuleBlock') inner.statements(content.body);
    else if (content) {
      // In `namespace A.B {}`, the body of A is the namespace B, which A exports.
      inner.namespace(content);
      inner.export(nameOf(content.id));
    }
  }

  private local(node: t.Node, fill: (inner: Outliner) => void, isKept = false): Block | undefined {
    const block = newBlock({ label: labelOf(node) });
    fill(new Outliner(this.source, block, false));
    if (!isKept && !declaresType(block)) return undefined;
    this.block.blocks.push(block);
    return block;
  }

  private declare(declaration: Declaration): void {
    this.block.declarations.push(declaration);
  }

  private declareValues(names: string[]): void {
    for (const name of names) this.declare({ kind: 'value', name });
  }

  private declareTypeParameters(node: Maybe<t.Node>): void {
    for (const { name } of typeParameters(node)) this.declare({ kind: 'typeParameter', name });
  }

  private export(name: string, link: NameReference = { names: [name] }): void {
    (this.block.exports ??= []).push([name, link]);
  }

  private exportFrom(index: number): void {
    for (const { name } of this.block.declarations.slice(index)) this.export(name);
  }
}
