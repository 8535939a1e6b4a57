import { existsSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { AnnotationContext, EnableTypeInjection, WiringError, type Class } from 'haricot';
import ts from 'typescript';
import { tempFolder } from '../../../../test-support/files';
import { stampBuild } from '../../src/stamping/stamp-build';
import { generateApp, type Feature } from './apps';
import { compile } from './compile';

/** The codes of "Class incorrectly implements interface". */
const LACKS_MEMBERS = [2420, 2720];

@EnableTypeInjection
class Typed {}

/** Does what `tsc && haricot types` does. */
function build(folder: string): ts.Program {
  const configFilePath = join(folder, 'tsconfig.json');
  const config = JSON.parse(readFileSync(configFilePath, 'utf8'));
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, folder, {}, configFilePath);
  const program = compile(fileNames, { ...options, skipDefaultLibCheck: true });
  const errors = ts.getPreEmitDiagnostics(program).filter(({ code }) => !LACKS_MEMBERS.includes(code));
  expect(errors.map(({ file, messageText }) => [file?.fileName, messageText])).toEqual([]);
  program.emit();
  expect(stampBuild(configFilePath, () => undefined)).toMatchObject({ errors: [], missing: [] });
  return program;
}

/** Builds the app's library, and links it as a workspace or installs it without its sources. */
function provideLibrary(folder: string, isLinked: boolean): void {
  const [home, installed] = [join(folder, 'kit'), join(folder, 'node_modules/kit')];
  const { rootDir, configFilePath } = build(home).getCompilerOptions();
  if (isLinked) return symlinkSync(home, installed, 'junction');
  for (const path of [rootDir, configFilePath]) rmSync(path as string, { recursive: true });
  renameSync(home, installed);
}

/** For each asker, the list as it is written and the names of the beans that the checker lets into it. */
function expectedLists(program: ts.Program) {
  const checker = program.getTypeChecker();
  const resolve = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const main = program.getSourceFiles().find(({ fileName }) => fileName.endsWith('/src/main.ts'))!;
  const classes = checker
    .getExportsOfModule(checker.getSymbolAtLocation(main)!)
    .flatMap((each) => resolve(each).declarations!.filter(ts.isClassDeclaration));
  /** The computed alias that a written type names, itself or through other aliases. */
  const aliasIn = (node: ts.Node): ts.Declaration | undefined => {
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : (node as ts.ExpressionWithTypeArguments).expression;
    const [declaration] = resolve(checker.getSymbolAtLocation(name)!).declarations!;
    if (!ts.isTypeAliasDeclaration(declaration!)) return undefined;
    return ts.isTypeReferenceNode(declaration.type) && !declaration.type.typeArguments
      ? aliasIn(declaration.type)
      : declaration;
  };
  const isAsker = ({ name }: ts.ClassDeclaration) => name!.text.startsWith('Asker');
  const beans = classes
    .filter((each) => !isAsker(each))
    .map(({ name, heritageClauses, members }) => {
      const method = members.find(ts.isMethodDeclaration);
      const written = heritageClauses?.[0]!.types[0] ?? method!.type!;
      return { name: (heritageClauses ? name! : method!.name).getText().toLowerCase(), written };
    });
  return classes.filter(isAsker).map(({ name, members }) => {
    const list = members.find(ts.isConstructorDeclaration)!.parameters[0]!.type as ts.ArrayTypeNode;
    const wanted = checker.getTypeAtLocation(list.elementType);
    const fitting = beans.filter(({ written }) =>
      checker.isTypeAssignableTo(checker.getTypeAtLocation(written), wanted),
    );
    // A point that asks for a computed alias asks for a type of its own, so it is owed only the beans of that alias.
    const alias = aliasIn(list.elementType);
    const owed = fitting.filter(({ written }) => !alias || aliasIn(written) === alias);
    const namesOf = (some: typeof beans) => some.map((bean) => bean.name).sort();
    return { asker: name!.text, point: list.getText(), theirs: namesOf(fitting), owed: namesOf(owed) };
  });
}

/** The names of the beans that an asker gets, and what Haricot says if it warns or refuses. */
function injectedInto(asker: Class<{ all: unknown[] }>, beans: Class[]) {
  const said: string[] = [];
  const logger = { warn: (message: string) => said.push(message), error: console.error };
  try {
    const context = new AnnotationContext([Typed, ...beans, asker], { logger });
    const nameOf = (bean: unknown) =>
      context.getBeanDefinitionNames().find((name) => context.getBean(name) === bean)!;
    return { ours: context.getBean(asker).all.map(nameOf).sort(), said };
  } catch (error) {
    if (!(error instanceof WiringError) || error.problems[0]!.code !== 'UNKNOWN_TYPE') throw error;
    return { ours: undefined, said: [error.message] };
  }
}

/** Builds and starts a generated app, and gives each of its lists as Haricot fills it and as the checker would. */
function compareWiring(seed: number, feature: Feature) {
  const folder = tempFolder(generateApp(seed, feature));
  if (existsSync(join(folder, 'kit'))) provideLibrary(folder, seed % 2 === 0);
  const lists = expectedLists(build(folder));
  const classes = require(join(folder, 'dist/main.js'));
  const beans = Object.keys(classes).flatMap((name) => (name.startsWith('Asker') ? [] : [classes[name]]));
  return lists.map(({ asker, ...list }) => ({ seed, ...list, ...injectedInto(classes[asker], beans) }));
}

export function testWiring(first: number, count: number) {
  const listsWith = (feature: Feature) =>
    Array.from({ length: count }, (_, i) => compareWiring(first + i, feature)).flat();
  const differs = ({ ours, theirs }) => JSON.stringify(ours) !== JSON.stringify(theirs);
  const hasMembers = ({ theirs }) => theirs.length > 0;

  test.each<Feature>(['references', 'two packages'])(
    'fills each list as the checker would, with %s',
    (feature) => {
      const lists = listsWith(feature);
      expect(lists.filter(differs).slice(0, 3)).toEqual([]);
      expect(lists.filter(hasMembers).length).toBeGreaterThan(count * 4);
    },
  );

  test('gives no list a wrong member or loses one in silence, with computed aliases', () => {
    const filled = listsWith('computed aliases').filter(({ ours }) => ours);
    const hasStranger = ({ ours, theirs }) => ours.some((name) => !theirs.includes(name));
    const losesInSilence = ({ ours, owed, said }) =>
      owed.some((name) => !ours.includes(name) && !new RegExp(`\\b${name}\\b`, 'i').test(said.join()));
    expect(filled.filter((list) => hasStranger(list) || losesInSilence(list)).slice(0, 3)).toEqual([]);
    expect(filled.filter((list) => hasMembers(list) && !differs(list)).length).toBeGreaterThan(count * 2);
  });
}
