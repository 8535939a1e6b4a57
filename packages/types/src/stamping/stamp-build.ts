// Implements `haricot types`, which writes the facts of each source file into the JavaScript that tsc made of it.
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { HaricotError } from '@haricot/core-io';
import { hashOf, isInstalled, messageOf } from '@haricot/core-io/internal';
import type { DeclarationFacts, FileFacts, ModuleRef } from '../facts/facts';
import { isDeclarationFile, pathFrom } from '../modules/disk';
import { memo } from '../modules/memo';
import type { Project } from '../modules/project';
import { Resolver, type FileReading } from '../resolver';
import { layoutOf } from './build-layout';
import { isCompiledFrom } from './compiled-from';
import { loadedModules } from './loaded-modules';
import { orphansOf } from './orphans';
import { projectsFrom } from './projects';
import { replaceFile } from './replace-file';
import { foreignClasses, markedHash, needsStamp, unstamped, withMark, withStamp } from './stamp-text';

/** What stamping a build did. All paths are absolute. */
export interface StampReport {
  /** The outputs whose marks and stamps are now up to date. */
  readonly stamped: readonly string[];
  readonly hasWritten: boolean;
  /** The folders of the projects and of their outputs. */
  readonly folders: readonly string[];
  /** The outputs that tsc has not written. */
  readonly missing: readonly string[];
  /** The outputs that were compiled from an earlier text of their source. */
  readonly outdated: readonly string[];
  /** The outputs whose source is gone. */
  readonly orphans: readonly string[];
  /** Why the other outputs were left as they were. */
  readonly errors: readonly string[];
}

/** An output, and what its source says. */
interface StampJob {
  readonly output: string;
  readonly reading: FileReading;
  /** The output's text before the stamping. */
  readonly old: string;
}

/** Stamps the outputs of a project and of those that it references. It throws if no project has anything to stamp. */
export function stampBuild(tsconfig: string, cacheFolder: () => string | undefined): StampReport {
  const projects = projectsFrom(tsconfig);
  const layouts = projects.filter((each) => !obstacleIn(each)).map(layoutOf);
  if (layouts.every(({ outputs, missing }) => outputs.size + missing.length === 0)) {
    const blocked = projects.find(obstacleIn);
    const reason = blocked ? obstacleIn(blocked) : 'includes no source file. See its "include" and "files".';
    throw new HaricotError('ILLEGAL_STATE', `${(blocked ?? projects[0]!).path} ${reason}`);
  }
  const errors = new Set<string>();
  function attempt(output: string, step: () => void): void {
    try {
      step();
    } catch (error) {
      errors.add(
        error instanceof HaricotError ? error.message : `Cannot stamp ${output}: ${messageOf(error)}`,
      );
    }
  }

  const outdated: string[] = [];
  /** The sources whose present text may not be what was compiled. */
  const unsound = new Set<string>();
  const jobsByProject = layouts.map(({ project, outputs }) => {
    const resolver = new Resolver({ tsconfig: project.path, cacheFolder });
    const jobs = new Map<string, StampJob>();
    for (const [path, output] of outputs) {
      const source = realpathSync.native(path);
      attempt(output, () => {
        const job = { output, reading: resolver.read(source), old: readFileSync(output, 'utf8') };
        if (isCurrent(source, job)) jobs.set(source, job);
        else outdated.push(output);
      });
      if (!jobs.has(source)) unsound.add(source);
    }
    return { project, jobs };
  });
  const bySource = new Map(jobsByProject.flatMap(({ jobs }) => [...jobs]));
  const byOutput = new Map([...bySource.values()].map((job) => [job.output, job]));
  // A declaration file stands for the output beside it, which must wait with its source.
  const waiting = new Set(outdated);
  const isUnsound = (file: string): boolean => unsound.has(file) || waiting.has(outputBeside(file));
  const changes = new Map<StampJob, string>();
  const stamped: string[] = [];
  const read = new Set([...bySource.values()].flatMap(({ reading }) => readsOf(reading)));
  for (const { project, jobs } of jobsByProject) {
    const build = new Build(project, jobs, bySource, byOutput);
    for (const [source, job] of jobs) {
      if (readsOf(job.reading).some(isUnsound)) continue;
      attempt(job.output, () => {
        const isRead = read.has(source) || read.has(job.output.replace(/\.([cm]?)js$/, '.d.$1ts'));
        const code = stamp(unstamped(job.old), job, build, isRead);
        if (code !== job.old) changes.set(job, code);
        stamped.push(job.output);
      });
    }
  }
  for (const [{ output, old }, code] of changes) replaceFile(output, old, code);

  const claimed = new Set(layouts.flatMap(({ outputs }) => [...outputs.values()]));
  return {
    stamped,
    hasWritten: changes.size > 0,
    folders: [...projects.map(({ folder }) => folder), ...layouts.flatMap(({ outDir }) => outDir ?? [])],
    missing: layouts.flatMap(({ missing }) => missing),
    outdated,
    orphans: [...new Set(layouts.flatMap(orphansOf))].filter((file) => !claimed.has(file)),
    errors: [...errors],
  };
}

function isCurrent(source: string, { output, reading, old }: StampJob): boolean {
  const marked = markedHash(old);
  const { facts, topLevelClasses, hash } = reading;
  return marked
    ? marked === hash
    : isCompiledFrom(source, output, old, needsStamp({ facts, topLevelClasses }));
}

/** Only the stamp of a decorated class holds facts from other files. */
const readsOf = ({ facts, reads }: FileReading): string[] => (facts.classes.length > 0 ? reads : []);

const outputBeside = (declarationFile: string): string => declarationFile.replace(/\.d\.([cm]?)ts$/, '.$1js');

function obstacleIn({ config }: Project): string | undefined {
  const options = config.compilerOptions ?? {};
  const noEmitOption = (['noEmit', 'emitDeclarationOnly'] as const).find((name) => options[name]);
  if (noEmitOption) {
    return (
      `sets "${noEmitOption}", so tsc writes no JavaScript to stamp. ` +
      'Name the tsconfig.json of the build with -p, or bundle with the plugin in haricot/esbuild.'
    );
  }
  return options.outFile && 'sets "outFile", but a stamp needs one output for each source. Use "outDir".';
}

/** The outputs that a project's stamps can refer to. */
class Build {
  constructor(
    private readonly project: Project,
    private readonly own: ReadonlyMap<string, StampJob>,
    private readonly bySource: ReadonlyMap<string, StampJob>,
    private readonly byOutput: ReadonlyMap<string, StampJob>,
  ) {}

  jobOf(source: string): StampJob | undefined {
    return this.own.get(source) ?? this.bySource.get(source);
  }

  /**
   * Gives the file and the hash by which a context can tell that a source has changed. That is the hash in its output's
   * mark. A declaration file of another build is hashed by its bytes, since that build may have no marks.
   */
  readonly fingerprintOf = memo((file: string): [file: string, hash: string] | undefined => {
    const job = this.jobOf(file) ?? this.byOutput.get(outputBeside(file));
    if (job) return [job.output, job.reading.hash];
    const isOfOtherBuild = isDeclarationFile(file) && !isInstalled(file) && !this.project.includes(file);
    return isOfOtherBuild ? [file, hashOf(readFileSync(file))] : undefined;
  });
}

function stamp(code: string, { output, reading }: StampJob, build: Build, isRead: boolean): string {
  const { facts, root, topLevelClasses, identities, reads, hash } = reading;
  if (!isRead && !needsStamp({ facts, topLevelClasses })) return withMark(code, hash);

  const fromRoot = (file: string): string => pathFrom(root, file);
  const outputOf = (path: string): string => {
    const job = build.jobOf(join(root, path));
    return job ? fromRoot(job.output) : path;
  };
  const fingerprints = reads.flatMap((file) => {
    const fingerprint = build.fingerprintOf(file);
    return fingerprint && fingerprint[0] !== output
      ? [[fromRoot(fingerprint[0]), fingerprint[1]] as const]
      : [];
  });
  const content = {
    output: fromRoot(output),
    hash: isRead ? hash : undefined,
    facts: withOutputPaths(facts, outputOf),
    topLevelClasses,
    identities,
    reads: fingerprints.length > 0 ? fingerprints : undefined,
  };
  const loaded = foreignClasses(facts).length > 0 ? loadedModules(code) : undefined;
  return withMark(withStamp(code, content, loaded), hash);
}

function withOutputPaths(facts: FileFacts, outputOf: (source: string) => string): FileFacts {
  const moved = (from: ModuleRef): Partial<ModuleRef> =>
    'file' in from ? { file: outputOf(from.file) } : { importer: from.importer && outputOf(from.importer) };
  const inOutput = (each: DeclarationFacts): DeclarationFacts =>
    each.from ? { ...each, from: { ...each.from, ...moved(each.from) } } : each;
  return { ...facts, declarations: facts.declarations.map(inOutput), related: facts.related?.map(inOutput) };
}
