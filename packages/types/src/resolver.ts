import { resolve } from 'node:path';
import type { FileFacts, Identities } from './facts/facts';
import { TypeResolver } from './meanings/types';
import { Disk } from './modules/disk';
import { memo } from './modules/memo';
import { ModuleFinder } from './modules/module-finder';
import { PackageFinder } from './modules/packages';
import { Projects, type Project } from './modules/project';
import { Sources, type SourceFile } from './modules/sources';
import { BrokenFile } from './modules/unresolved';
import { NameResolver, ResolutionTrace } from './names/names';
import { Program } from './names/program';
import { FileReader } from './reading/file-reader';
import { IdentityReader } from './reading/identities';

export interface ResolverOptions {
  /** The tsconfig.json to use for every file. By default, each file uses the nearest one. */
  tsconfig?: string;
  /** The tsconfig.json that the runner was given. It is used for the files that tsc would read with it. */
  runnerTsconfig?: string;
  /** Gives the folder where parsed files are kept between runs. It is called once, on first need. */
  cacheFolder?: () => string | undefined;
}

export interface FileReading {
  facts: FileFacts;
  identities?: Identities;
  /** The root folder of the file's package. */
  root: string;
  /** The file's top-level classes, decorated or not. A `declare class` is left out. */
  topLevelClasses: { name: string; id: string }[];
  /** The other TypeScript files that the facts depend on, as absolute paths. */
  reads: string[];
  /** The hash of the file's text. */
  hash: string;
}

/** Reads the facts of TypeScript files from their syntax. One instance is one consistent view of the disk. */
export class Resolver {
  private readonly disk = new Disk();
  private readonly projects = new Projects(this.disk);
  private readonly tsconfig?: string;
  private readonly runnerTsconfig?: string;
  private readonly packages: PackageFinder;
  private readonly sources: Sources;

  constructor({ tsconfig, runnerTsconfig, cacheFolder }: ResolverOptions = {}) {
    const folder = memo<void, string | undefined>(() => cacheFolder?.());
    this.tsconfig = tsconfig && this.disk.realPath(resolve(tsconfig));
    this.runnerTsconfig = runnerTsconfig && this.disk.realPath(resolve(runnerTsconfig));
    this.packages = new PackageFinder(this.disk, this.tsconfig);
    this.sources = new Sources(this.disk, this.packages, folder);
  }

  /**
   * Reads a file's facts. It throws if the file or its tsconfig.json is broken. A name that cannot be resolved only
   * becomes a `problem` or a `doubt` in the facts.
   */
  read(file: string): FileReading {
    try {
      return this.readOnce(this.disk.realPath(resolve(file)));
    } catch (error) {
      throw error instanceof BrokenFile ? error.asError() : error;
    }
  }

  /** Gives the file with the types of an imported module, if it can be found. */
  findModule(specifier: string, importer: string): string | undefined {
    try {
      return this.viewOf(this.projectOf(importer)).finder.find(specifier, importer);
    } catch {
      // Reading the importer reports what is wrong, if it matters to a type.
      return undefined;
    }
  }

  /** Gives the files that were read or looked for since the last call. A change in one may change any reading. */
  takeConsulted(): string[] {
    return this.disk.consulted.splice(0);
  }

  private readonly readOnce = memo((path: string): FileReading => {
    const { program, names, types, identities } = this.viewOf(this.projectOf(path));
    program.files.add([path]);
    const top = program.scopeOf(path);
    const trace = (names.trace = new ResolutionTrace());
    const facts = new FileReader(top, names, types).facts();
    const topLevelClasses = top.block.declarations
      .filter((each) => each.kind === 'class' && !each.isAmbient)
      .map(({ name }) => ({ name, id: top.prefix + name }));
    return {
      ...identities.identify({ facts, topLevelClasses }, [top.file, ...trace.files]),
      root: top.file.package.root,
      reads: [...trace.files]
        .map((each) => each.path)
        .filter((each) => each !== path)
        .sort(),
      hash: top.file.hash,
    };
  });

  private projectOf(path: string): Project | undefined {
    const { tsconfig, runnerTsconfig, projects } = this;
    if (tsconfig) return projects.at(tsconfig);
    // A child process inherits the runner's setting, and may run in a folder where it names no file.
    const given =
      runnerTsconfig && this.disk.isFile(runnerTsconfig) ? projects.at(runnerTsconfig) : undefined;
    return given && this.viewOf(given).program.files.own.has(path) ? given : (projects.of(path) ?? given);
  }

  private readonly viewOf = memo((project: Project | undefined) => {
    const finder = new ModuleFinder(this.disk, this.packages, this.projects, project);
    const program = new Program(this.disk, this.sources, finder, project);
    const names = new NameResolver(program);
    const projectOf = ({ path, package: { root } }: SourceFile): Project | undefined =>
      project && this.packages.around(project.folder).root === root
        ? project
        : names.tryUntraced(() => this.projects.of(path));
    const identities = new IdentityReader(this.disk, this.packages, projectOf, program, names);
    return { finder, program, names, identities, types: new TypeResolver(names) };
  });
}
