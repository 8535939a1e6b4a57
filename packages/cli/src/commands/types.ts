import { existsSync, statSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { HaricotError } from '@haricot/core-io';
import { typesCacheFolder } from '@haricot/scan/internal';
import { stampBuild, type StampReport } from '@haricot/types/stamping/stamp-build';
import { Failure, wrongUsage } from '../support/failure';
import { count, type CommandOutput } from '../support/output';
import { displayPath, findAbove } from '../support/paths';
import type { Flags } from './arguments';
import { watchTypes } from './watch-types';

const MOST_LISTED = 20;

export function types({ project, watch }: Flags): CommandOutput | Promise<never> {
  const tsconfig = locateProject(project);
  if (watch) return watchTypes(tsconfig, () => stamp(tsconfig), describeProgress);
  const report = stamp(tsconfig);
  const problems = problemsIn(report);
  const summary = `Stamped ${count(report.stamped.length, 'file')}`;
  if (problems.length === 0) return { output: `${summary}.` };
  throw new Failure([...problems, `${summary}, but the build is not sound.`].join('\n'));
}

/** In a watch, an output that is missing or old is no mistake: tsc is about to write it. */
function describeProgress(report: StampReport): string {
  const [first, ...others] = [...report.outdated, ...report.missing];
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  return [
    ...problemsIn({ ...report, missing: [], outdated: [] }),
    first
      ? `Waiting for tsc to write ${displayPath(first)}${more}.`
      : `Stamped ${count(report.stamped.length, 'file')}.`,
  ].join('\n');
}

function problemsIn({ missing, outdated, orphans, errors }: StampReport): string[] {
  return [
    ...errors.map(withShortPaths),
    ...listed(
      missing.slice(0, MOST_LISTED),
      'is missing. Run tsc first, with the same tsconfig.json and no other options.',
    ),
    ...(missing.length > MOST_LISTED ? [`… and ${missing.length - MOST_LISTED} more are missing.`] : []),
    ...listed(outdated, 'is older than its source. Run tsc first, or delete it if tsc no longer writes it.'),
    ...listed(orphans, 'has lost its source. Delete it, or empty the output folder before each build.'),
  ];
}

/** As tsc finds it. */
function locateProject(project: string | undefined): string {
  if (project !== undefined && !existsSync(project))
    throw wrongUsage(`There is no file or folder ${project}.`);
  const path = project ?? findAbove(resolve('tsconfig.json'), 'tsconfig.json');
  if (path) return resolve(path, statSync(path).isDirectory() ? 'tsconfig.json' : '.');
  throw wrongUsage(
    'There is no tsconfig.json in this folder or above it. Name the one of the build with -p.',
  );
}

function stamp(project: string): StampReport {
  try {
    return stampBuild(project, () => typesCacheFolder(project));
  } catch (error) {
    throw error instanceof HaricotError ? new Failure(withShortPaths(error.message)) : error;
  }
}

function listed(files: readonly string[], complaint: string): string[] {
  return files.map((file) => `${displayPath(file)} ${complaint}`);
}

function withShortPaths(message: string): string {
  return message.replaceAll(process.cwd() + sep, '');
}
