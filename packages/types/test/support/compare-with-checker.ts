import { join, relative } from 'node:path';
import ts from 'typescript';
import { tempFolder } from '../../../../test-support/files';
import { Resolver, type Type } from '../../src';
import { compile } from './compile';
import { generateProgram } from './programs';

const isRefused = (type: Type) => /"[?~]/.test(JSON.stringify(type));

/** Equal, but for the parts that were refused. */
function agrees(ours: Type, theirs: Type): boolean {
  if (typeof ours === 'string') return ours === theirs || isRefused(ours);
  return (
    Array.isArray(theirs) && ours.length === theirs.length && ours.every((each, i) => agrees(each, theirs[i]))
  );
}

/** Compares every point and every class of a generated program with what TypeScript's checker says. */
export function compareWithChecker(seed: number, isExotic: boolean) {
  const sources = generateProgram(seed, isExotic);
  const folder = tempFolder(sources);
  const files = Object.keys(sources).flatMap((name) => (name.endsWith('.ts') ? [join(folder, name)] : []));
  const program = compile(files, {
    strict: true,
    module: ts.ModuleKind.Preserve,
    lib: ['lib.es5.d.ts'],
    types: [],
    paths: { '@app/*': [join(folder, 'src/*')] },
  });
  const checker = program.getTypeChecker();
  const result = { differences: [] as unknown[], compared: 0, refused: 0 };

  function idOf(node: ts.Node): string {
    const names: string[] = [];
    for (; !ts.isSourceFile(node); node = node.parent) {
      if (!ts.isModuleBlock(node)) names.unshift((node as ts.ClassDeclaration).name!.text);
    }
    const path = relative(folder, node.fileName).replaceAll('\\', '/').slice(0, -3);
    return `${node.isDeclarationFile ? 'global' : `app:${path}`}#${names.join('.')}`;
  }

  function spell(type: ts.Type, bound: Map<ts.Type, Type>): Type {
    if (bound.has(type)) return bound.get(type)!;
    if (type.flags & ts.TypeFlags.Boolean) return 'boolean';
    if (type.flags & ts.TypeFlags.EnumLiteral) return idOf(type.symbol.declarations![0]!);
    if (type.isUnion()) return ['|', ...type.types.map((each) => spell(each, bound)).sort()];
    if (type.flags & ts.TypeFlags.Literal) return `=${checker.typeToString(type)}`;
    if (!(type.flags & ts.TypeFlags.Object)) return checker.typeToString(type);
    const { target } = type as ts.TypeReference;
    const args = target
      ? checker.getTypeArguments(type as ts.TypeReference).slice(0, target.typeParameters?.length ?? 0)
      : [];
    const id = idOf(type.symbol.declarations![0]!);
    return args.length > 0 ? [id, ...args.map((each) => spell(each, bound))] : id;
  }

  function supertypes(type: ts.Type, bound: Map<ts.Type, Type>): Type[] {
    const self = spell(type, bound);
    const parameters = (type as ts.TypeReference).target?.typeParameters ?? [];
    const inner = new Map<ts.Type, Type>(parameters.map((each, i) => [each, self[i + 1]!]));
    const clauses = (type.symbol.declarations![0] as ts.ClassDeclaration).heritageClauses ?? [];
    const parents = [...clauses].flatMap(({ types }) => types.map((each) => checker.getTypeAtLocation(each)));
    return [self, ...parents.flatMap((parent) => supertypes(parent, inner))];
  }

  const resolver = new Resolver();
  const identities = new Map<ts.Type, string>();
  function compareClass(node: ts.ClassDeclaration, file: string) {
    const line = node.getSourceFile().getLineAndCharacterOfPosition(node.name!.getStart()).line + 1;
    const facts = resolver.read(file).facts.classes.find(({ at }) => at[0] === line)!;
    const type = checker.getTypeAtLocation(node) as ts.InterfaceType;
    const expected = supertypes(type, new Map(type.typeParameters?.map((each, i) => [each, `$${i}`])));
    const missing = expected.filter((theirs) => !facts.is.some((ours) => agrees(ours, theirs)));
    const extra = facts.is.filter((ours) => !expected.some((theirs) => agrees(ours, theirs)));
    if (missing.length + extra.length > 0 || facts.doubt)
      result.differences.push({ seed, file, line, missing, extra, doubt: facts.doubt });

    const method = node.members[0] as ts.MethodDeclaration;
    const points = facts.methods![method.name.getText()]!.parameters.map((point) => point.type);
    method.parameters.forEach((parameter, i) => {
      const [ours, theirs] = [points[i]!, checker.getTypeAtLocation(parameter)];
      const isSame = agrees(ours, spell(theirs, new Map()));
      // What is one type to the checker has one spelling.
      if (!isRefused(ours) && !identities.has(theirs)) identities.set(theirs, JSON.stringify(ours));
      if (!isSame || !(isRefused(ours) || identities.get(theirs) === JSON.stringify(ours))) {
        result.differences.push({ seed, point: parameter.getText(), ours, theirs: spell(theirs, new Map()) });
      }
    });
    result.compared += points.length + facts.is.length;
    result.refused += [...points, ...facts.is].filter(isRefused).length;
  }

  for (const file of files) {
    const visit = (node: ts.Node): void =>
      ts.isClassDeclaration(node) ? compareClass(node, file) : ts.forEachChild(node, visit);
    visit(program.getSourceFile(file)!);
  }
  return result;
}

export function testSeeds(first: number, count: number) {
  test.each([
    ['agrees with the checker on ordinary code, and refuses none of it', false],
    ['agrees with the checker or refuses where types are computed', true],
  ])('%s', (_, isExotic) => {
    const results = Array.from({ length: count }, (_, i) => compareWithChecker(first + i, isExotic));
    const total = (key: 'compared' | 'refused') => results.reduce((sum, each) => sum + each[key], 0);
    expect(results.flatMap((each) => each.differences).slice(0, 3)).toEqual([]);
    expect(total('compared')).toBeGreaterThan(count * 20);
    expect(total('refused') > 0).toBe(isExotic);
  });
}
