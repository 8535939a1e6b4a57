// Works out, without running anything, which files the scans that a file declares would run.
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ClassPath, HaricotError } from '@haricot/core-io';
import { splitNpmLocation } from '@haricot/core-io/internal';
import {
  filesOfScan,
  isUnpacked,
  NO_DECORATORS,
  splitPackages,
  type ChosenFile,
} from '@haricot/scan/internal';
import { calleeOf, child, children, decoratorsOf, nameOf, type Node, type Syntax } from './syntax';

export interface DeclaredScan {
  /** `ComponentScan`, or the call of it. */
  readonly node: Node;
  readonly files: ChosenFile[];
  /** The base packages that stay outside the bundle, and are scanned when the app starts. */
  readonly external: string[];
  /** The files that would count if they got a decorator, and the folders in which a new file would. */
  readonly undecorated: string[];
  readonly folders: string[];
  /** Why the files cannot be known, if they cannot. */
  unknown?: string;
}

export interface Surroundings {
  importedFile(specifier: string, importer: string): Syntax | undefined;
  isExternal(packageName: string): boolean;
}

export function readScans(syntax: Syntax, surroundings: Surroundings): DeclaredScan[] {
  const decorators = syntax.classes.flatMap(decoratorsOf);
  return syntax.references
    .filter(
      (reference) =>
        (syntax.haricotName(reference) ?? syntax.imported.get(reference.name ?? '')?.name) ===
        'ComponentScan',
    )
    .map((reference) => {
      const node = decorators.find((each) => calleeOf(each) === reference);
      const scan: DeclaredScan = {
        node: node ?? reference,
        files: [],
        external: [],
        undecorated: [],
        folders: [],
      };
      if (!node) return { ...scan, unknown: 'it does not stand directly on a class' };
      if (!syntax.haricotName(reference))
        return { ...scan, unknown: 'it is not imported from "haricot" itself' };
      try {
        findFiles(scan, syntax, surroundings);
      } catch (error) {
        if (!(error instanceof HaricotError)) throw error;
        scan.unknown = error.message.split(/\.\s/)[0];
      }
      return scan;
    });
}

function findFiles(scan: DeclaredScan, syntax: Syntax, surroundings: Surroundings): void {
  const { file } = syntax;
  const args = children(scan.node, 'arguments').map((each) => valueOf(each, syntax));
  const hasOptions = args[0]?.type === 'ObjectExpression';
  const options = new Map(hasOptions ? propertiesOf(args[0]!, syntax) : []);
  const list = (key: string): Node[] => options.get(key)?.flatMap((each) => itemsOf(each, syntax)) ?? [];

  const written = (hasOptions ? list('basePackages') : args.flatMap((each) => itemsOf(each, syntax))).map(
    (each) => textOf(each) ?? refuse('a base package is computed'),
  );
  if (written.some((text) => text.includes('${'))) refuse('a base package has a placeholder');
  const ofClasses = (options.get('basePackageClasses') ?? [])
    .flatMap((each) => itemsOf(each, syntax))
    .map((each) => folderOfClass(each, syntax, surroundings));
  const basePackages =
    written.length + ofClasses.length > 0 ? [...written.flatMap(apart), ...ofClasses] : ['.'];
  const isExternal = (text: string): boolean =>
    /^npm:[^,;\s]+$/.test(text) && surroundings.isExternal(splitNpmLocation(text)[0]);
  scan.external.push(...basePackages.filter(isExternal));
  // If a base package is missing, the folder in which it would appear is still watched.
  const relatives = basePackages.filter((text) => text.startsWith('.'));
  scan.folders.push(...relatives.map((text) => nearestFolder(resolve(dirname(file), text))));

  const { listed, chosen, skipped } = filesOfScan(
    basePackages.filter((text) => !isExternal(text)),
    new ClassPath([dirname(file)]),
    file,
    // The other filters need the classes, so the scan applies them when the app starts.
    {
      excludeFilters: list('excludeFilters').flatMap((each) => textOf(each) ?? []),
      prefilter: list('prefilter')[0]?.value !== false,
    },
  );
  if (chosen.some(({ real }) => isUnpacked(real))) refuse('a base package is an archive');
  const roots = new Set(listed.map((each) => resolve(each.file.slice(0, -each.path.length))));
  scan.folders.push(...[...roots].flatMap(foldersUnder));
  scan.undecorated.push(...skipped.flatMap((each) => (each.reason === NO_DECORATORS ? each.file : [])));
  // Only the running app knows which folder starts its classpath, so it moves that folder's files to the front.
  scan.files.push(...chosen.sort((a, b) => (a.file < b.file ? -1 : 1)));
}

/** Sees through casts, and through the name of a top-level constant. */
function valueOf(node: Node, syntax: Syntax): Node {
  if (/^TS(As|Satisfies)Expression$/.test(node.type)) return valueOf(child(node, 'expression')!, syntax);
  const declaration = syntax.declared.get(node.name ?? '');
  const value = declaration?.kind === 'const' ? child(declaration, 'init') : undefined;
  return value && value.end < node.start ? valueOf(value, syntax) : node;
}

function itemsOf(node: Node, syntax: Syntax): Node[] {
  const value = valueOf(node.type === 'SpreadElement' ? child(node, 'argument')! : node, syntax);
  if (value.type !== 'ArrayExpression') return [value];
  return children(value, 'elements').flatMap((each) => itemsOf(each, syntax));
}

function propertiesOf(node: Node, syntax: Syntax): [string, Node[]][] {
  if (node.type !== 'ObjectExpression') refuse('its options are computed');
  return children(node, 'properties').flatMap((each): [string, Node[]][] => {
    if (each.type === 'ObjectProperty' && !each.computed)
      return [[nameOf(child(each, 'key')), children(each, 'value')]];
    return propertiesOf(valueOf(child(each, 'argument') ?? each, syntax), syntax);
  });
}

function textOf(node: Node): string | undefined {
  if (node.type === 'StringLiteral') return node.value as string;
  const [only, ...others] = children(node, 'quasis');
  return only && others.length === 0 ? (only.value as { cooked: string }).cooked : undefined;
}

function folderOfClass({ name = '' }: Node, syntax: Syntax, surroundings: Surroundings): string {
  const from = syntax.imported.get(name);
  const home = from ? surroundings.importedFile(from.specifier, syntax.file) : syntax;
  if (home?.declared.get(from?.name.replace('*', name) ?? name)?.type === 'ClassDeclaration')
    return dirname(home.file);
  return refuse('one of its basePackageClasses is not imported from the source that declares it');
}

/** A list that names an installed package is split, since that package alone may stay outside the bundle. */
function apart(text: string): string[] {
  return text.includes('npm:') ? splitPackages(text, (part) => !/[,;\s]/.test(part)) : [text];
}

function refuse(reason: string): never {
  throw new HaricotError('SCAN_FAILED', reason);
}

function nearestFolder(path: string): string {
  return existsSync(path) ? path : nearestFolder(dirname(path));
}

function foldersUnder(folder: string): string[] {
  const inner = readdirSync(folder, { withFileTypes: true }).filter(
    (each) => each.isDirectory() && !/^(\.|node_modules$)/.test(each.name),
  );
  return [folder, ...inner.flatMap(({ name }) => foldersUnder(join(folder, name)))];
}
