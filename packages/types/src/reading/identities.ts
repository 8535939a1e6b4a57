import { dirname, extname, join, relative } from 'node:path';
import type { FileFacts, Identities, Identity } from '../facts/facts';
import { isDeclarationFile, isInside, pathFrom, type Disk } from '../modules/disk';
import { entryPointsOf, foldersOf, sourcesFor, type EntryPoint } from '../modules/entry-points';
import { memo } from '../modules/memo';
import { moduleId, storedId, type PackageFinder } from '../modules/packages';
import type { Project } from '../modules/project';
import type { SourceFile } from '../modules/sources';
import type { NameResolver } from '../names/names';
import type { Program } from '../names/program';

const JSON_STRING = /"(?:[^"\\]|\\.)*"/g;
/** Node's types are known by their module, and Haricot's by their name. */
const WELL_KNOWN = /^(node|haricot|@haricot\/.*)$/;
/** These bounds keep a huge package from slowing the start. */
const [MOST_ENTRY_POINTS, MOST_FILES] = [32, 300];
const DECLARATION = /(?<=\b(?:class|interface|enum|namespace) )[\w$]+|(?<=\btype )[\w$]+(?= ?[=<])/g;

/** Finds what a package says of its declarations, by which another build or version of it can recognise them. */
export class IdentityReader {
  constructor(
    private readonly disk: Disk,
    private readonly packages: PackageFinder,
    private readonly projectOf: (file: SourceFile) => Project | undefined,
    private readonly program: Program,
    private readonly names: NameResolver,
  ) {}

  /** Spells the ids in `content` as stamps store them, and gives their identities. `files` are those that were read. */
  identify<Content extends { facts: FileFacts }>(
    content: Content,
    files: readonly SourceFile[],
  ): Content & { identities?: Identities } {
    const modules = new Map(files.map((file) => [file.moduleId, file]));
    const respelled = [...modules.keys()].filter((id) => storedId(id) !== id);
    const identities: Record<string, Identity> = {};
    const spell = (text: string): string => {
      const [, module = '', name = ''] = /^(.*)#([^#]*)$/.exec(text) ?? [];
      const stored = respelled.reduce((all, id) => all.replaceAll(`${id}#`, () => `${storedId(id)}#`), text);
      const identity = modules.has(module) && this.identitiesIn(modules.get(module)!)(name);
      if (!identity) return stored;
      // Two declarations whose stored ids would be equal are kept apart by the whole path of the second.
      const isTaken = (identities[stored] ?? identity).place !== identity.place;
      const id = isTaken ? text.replace(':', ':./') : stored;
      identities[id] ??= identity;
      return id;
    };
    const spellQuoted = memo((quoted: string) => JSON.stringify(spell(JSON.parse(quoted) as string)));
    // JSON drops undefined members, so this round trip also makes the facts exactly what a stamp would give.
    const json = JSON.stringify(content).replace(JSON_STRING, (quoted) =>
      quoted.includes('#') ? spellQuoted(quoted) : quoted,
    );
    const spelled = JSON.parse(json) as Content;
    return Object.keys(identities).length > 0 ? { ...spelled, identities } : spelled;
  }

  private readonly identitiesIn = memo((file: SourceFile) =>
    memo((name: string): Identity | undefined => {
      const { root, name: packageName } = file.package;
      // A quote or a colon marks a declaration in `declare module` or in a function, which the file does not export.
      if (packageName === '' || WELL_KNOWN.test(packageName) || /[":]/.test(name)) return undefined;
      const project = file.isDeclaration ? undefined : this.projectOf(file);
      if (!file.isDeclaration && !project) return undefined;
      const entries = this.entryPoints(root)(project).toSorted(nearestTo(file.path));
      const [main] = entries.filter(({ subpath }) => subpath === this.entryPoints(root)(project)[0]!.subpath);
      if (project && !this.isLibrary(project, entries)) return undefined;
      const path = project && !main ? this.outputOf(file.path, project) : file.path;
      const { version } = this.packages.manifestIn(root)!;
      return {
        version: typeof version === 'string' ? version : undefined,
        entry: main && pathFrom(root, main.file),
        place: pathFrom(main ? dirname(main.file) : root, path).replace(/(\.d)?\.[cm]?tsx?$/, ''),
        names: this.publicNames(file, name, entries),
        namesakes: project ? undefined : this.namesakesOf(file, name),
      };
    }),
  );

  private readonly folders = memo(foldersOf);

  /** With a project, these are the sources of the entry points. Without one, they are their declaration files. */
  private readonly entryPoints = memo((root: string) =>
    memo((project: Project | undefined) => {
      const filesFor = (target: string): string[] =>
        project
          ? sourcesFor(join(root, target), this.folders(project))
          : [join(root, target.replace(/\.[cm]?ts$/, '.d$&'))];
      return entryPointsOf(this.packages.manifestIn(root)!, filesFor, this.disk);
    }),
  );

  /** No other package can name the types of a mere app, so its stamps need no identities. */
  private isLibrary({ config }: Project, entries: readonly EntryPoint[]): boolean {
    const hasExports = ({ file }: EntryPoint): boolean => /^export\b/m.test(this.disk.text(file));
    return (
      Boolean(config.compilerOptions?.declaration ?? config.compilerOptions?.composite) ||
      entries.some(hasExports)
    );
  }

  private outputOf(source: string, project: Project): string {
    const { built, roots } = this.folders(project);
    return built[0] && roots[0] ? join(built[0], relative(roots[0], source)) : source;
  }

  /** Each subpath is asked in the format that lies nearest to the file. The far ones are asked only if need be. */
  private publicNames(file: SourceFile, name: string, entries: readonly EntryPoint[]): string[] {
    const path = name.split('.');
    const namesIn = ({ subpath, file: entry }: EntryPoint): string[] => {
      const scope = this.names.tryUntraced(() => this.program.scopeOf(entry));
      if (!scope) return [];
      const leadsThere = (names: string[]): boolean =>
        (['type', 'value'] as const).some(
          (use) =>
            this.names.tryUntraced(() => this.names.exported([scope], names, use))?.id ===
            `${file.moduleId}#${name}`,
        );
      const renamed = [...scope.exports, ...scope.imports].filter(([as, link]) => as !== link.names.at(-1));
      const found =
        path.map((_, start) => path.slice(start)).find(leadsThere) ??
        renamed.map(([as]) => [as, ...path.slice(1)]).find(leadsThere);
      return found ? [`${subpath}#${found[0]}`] : [];
    };
    const asked = entries
      .filter((entry) => entry === entries.find(({ subpath }) => subpath === entry.subpath))
      .filter(({ subpath }, index) => subpath === '.' || index < MOST_ENTRY_POINTS);
    const isNear = (entry: EntryPoint): boolean =>
      entry.subpath === '.' || isInside(dirname(entry.file), file.path);
    const near = asked.filter(isNear).flatMap(namesIn);
    return (near.length > 0 ? near : asked.filter((each) => !isNear(each)).flatMap(namesIn)).sort();
  }

  private namesakesOf(file: SourceFile, name: string): string[] | undefined {
    return this.declarationFiles(file.package.root)
      ?.filter((path) => path !== file.path && extname(path) === extname(file.path))
      .filter((path) => this.declaredIn(path).has(name.split('.')[0]!))
      .map((path) => storedId(moduleId(file.package, path)));
  }

  private readonly declaredIn = memo(
    (path: string) => new Set(this.names.tryUntraced(() => this.disk.text(path))?.match(DECLARATION)),
  );

  private readonly declarationFiles = memo((root: string): string[] | undefined => {
    const [folders, files] = [[root], [] as string[]];
    for (const folder of folders) {
      for (const entry of this.disk.entries(folder)) {
        if (isDeclarationFile(entry.name)) files.push(join(folder, entry.name));
        else if (entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
          folders.push(join(folder, entry.name));
      }
      if (files.length + folders.length > MOST_FILES) return undefined;
    }
    return files;
  });
}

/** Orders entry points by how far a file is from them, and then by whether they have its format. */
function nearestTo(path: string): (a: EntryPoint, b: EntryPoint) => number {
  const distance = memo(({ file }: EntryPoint): number => {
    const steps = pathFrom(dirname(file), path).split('/');
    const ups = steps.filter((step) => step === '..').length;
    return ups * 1000 + steps.length * 2 + Number(extname(file) !== extname(path));
  });
  return (a, b) => distance(a) - distance(b);
}
