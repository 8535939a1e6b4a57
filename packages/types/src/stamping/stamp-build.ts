// Implements `haricot types`, which writes the facts of each source file into the JavaScript that tsc made of it.
import {
  chmodSync,
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { HaricotError } from '@haricot/core-io';
import { codeOf, hashOf, isInstalled, messageOf } from '@haricot/core-io/internal';
import type { DeclarationFacts, FileFacts, ModuleRef } from '../facts/facts';
import { isDeclarationFile, pathFrom } from '../modules/disk';
import { memo } from '../modules/memo';
import type { Project } from '../modules/project';
import { Resolver, type FileReading } from '../resolver';
import { layoutOf } from './build-layout';
import { loadedModules } from './loaded-modules';
import { orphansOf } from './orphans';
import { projectsFrom } from './projects';
import { foreignClasses, markedHash, needsStamp, unstamped, withMark, withStamp } from './stamp-text';

/** What stamping a build did. All paths are absolute. */
export interface StampReport {
  /** How many outputs now have a mark. */
  readonly stamped: number;
  /** The outputs that tsc has not written. */
  readonly missing: readonly string[];
  /** The outputs that were stamped from an earlier text of their source, and not compiled since. */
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

  const jobsByProject = layouts.map(({ project, outputs }) => {
    const resolver = new Resolver({ tsconfig: project.path, cacheFolder });
    const jobs = new Map<string, StampJob>();
    for (const [path, output] of outputs) {
      const source = realpathSync.native(path);
      attempt(output, () => jobs.set(source, { output, reading: resolver.read(source) }));
    }
    return { project, jobs };
  });
  const bySource = new Map(jobsByProject.flatMap(({ jobs }) => [...jobs]));
  const byOutput = new Map([...bySource.values()].map((job) => [job.output, job]));
  const changes = new Map<string, string>();
  const outdated: string[] = [];
  let stamped = 0;
  for (const { project, jobs } of jobsByProject) {
    const build = new Build(project, jobs, bySource, byOutput);
    for (const job of jobs.values()) {
      attempt(job.output, () => {
        const old = readFileSync(job.output, 'utf8');
        // The source has changed since this output was compiled, so its facts would not fit the output's classes.
        if ((markedHash(old) ?? job.reading.hash) !== job.reading.hash) return outdated.push(job.output);
        const code = stamp(unstamped(old), job, build);
        if (code !== old) changes.set(job.output, code);
        return stamped++;
      });
    }
  }
  for (const [output, code] of changes) replaceFile(output, code);

  const claimed = new Set(layouts.flatMap(({ outputs }) => [...outputs.values()]));
  return {
    stamped,
    missing: layouts.flatMap(({ missing }) => missing),
    outdated,
    orphans: [...new Set(layouts.flatMap(orphansOf))].filter((file) => !claimed.has(file)),
    errors: [...errors],
  };
}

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
    const job = this.jobOf(file) ?? this.byOutput.get(file.replace(/\.d\.([cm]?)ts$/, '.$1js'));
    if (job) return [job.output, job.reading.hash];
    const isOfOtherBuild = isDeclarationFile(file) && !isInstalled(file) && !this.project.includes(file);
    return isOfOtherBuild ? [file, hashOf(readFileSync(file))] : undefined;
  });
}

function stamp(code: string, { output, reading }: StampJob, build: Build): string {
  const { facts, root, topLevelClasses, identities, reads, hash } = reading;
  if (!needsStamp({ facts, topLevelClasses })) return withMark(code, hash);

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

/** A rename is atomic, so a full disk or a kill leaves the old file whole. */
function replaceFile(path: string, text: string): void {
  const file = realpathSync(path);
  const draft = `${file}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, text);
    chmodSync(draft, statSync(file).mode);
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    const isReadOnly = ['EACCES', 'EPERM', 'EROFS'].includes(String(codeOf(error)));
    const reason = isReadOnly ? 'its folder is read-only' : messageOf(error);
    throw new HaricotError('ILLEGAL_STATE', `Cannot write ${path}: ${reason}. The file is as it was.`, {
      cause: error,
    });
  }
}
