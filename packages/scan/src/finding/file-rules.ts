// Decides which of the files under the base packages a scan runs, and gives a reason for each one that it skips.
import { existsSync } from 'node:fs';
import { LOST_BYTE, warnOfMisnamed } from '@haricot/core-io/internal';
import type { FoundFile } from './base-packages';
import type { Filters } from './filters';
import { isTypeScript, type Packages } from './package-info';
import { SourceFiles } from './source-files';

/** A file or folder that a scan did not run. */
export interface SkippedFile {
  /** Its absolute path. */
  readonly file: string;
  /** Why, in a few words. */
  readonly reason: string;
}

/** A file to load. `real` is its path with links resolved, as Node knows it. */
export interface ChosenFile extends FoundFile {
  readonly real: string;
}

interface FileRules {
  readonly filters: Filters;
  readonly packages: Packages;
  readonly prefilter: boolean;
  readonly declaringFile: string;
  readonly declaredInModule: boolean;
}

export const NO_DECORATORS = 'it uses no decorators';

const CODE_OR_MAP = /\.([cm]?[jt]s|[jt]sx|map)$/;
/** A quick first test for {@link reasonByPath}. Most paths do not match, and need no further test. */
const MAY_BE_NO_CODE = /\.(map$|d\.|test\.|spec\.|_)|__/;
const FORMAT_FOLDER = /[\\/](?:cjs|commonjs|esm?|mjs|module)(?=[\\/])/g;

/** Why a file is never run, judged by its path alone. */
export function reasonByPath(path: string): string | undefined {
  if (!MAY_BE_NO_CODE.test(path)) return undefined;
  if (path.endsWith('.map')) return 'it is a source map';
  if (/\.d\.([^./]+\.)?[cm]?ts$/.test(path)) return 'it is a type declaration';
  if (/\.(test|spec)\.[^/]*$|(^|\/)__(tests|mocks)__\//.test(path)) return 'it is a test or a mock';
  if (/(^|\/)(__MACOSX\/|\._)/.test(path)) return 'it is macOS metadata';
  return undefined;
}

/** Sorts what a scan found into the files to load, each once, and the rest. */
export function chooseFiles(found: readonly FoundFile[], rules: FileRules): [ChosenFile[], SkippedFile[]] {
  const skipped = new Map<string, string>();
  const chosen = new Map<string, ChosenFile>();
  const sources = new SourceFiles(rules.prefilter);
  const runsTypeScript = isTypeScript(rules.declaringFile);
  const ownPackage = rules.packages.rootOf(rules.declaringFile);
  const isOwn = (file: string): boolean =>
    ownPackage !== undefined && rules.packages.rootOf(file) === ownPackage;

  const reasonAgainst = (entry: FoundFile): string | undefined => {
    if (entry.isFolder && entry.isMisnamed) return misnamed(entry.file);
    if (entry.isFolder) return 'a scan enters neither node_modules nor a dot folder';
    const reason = reasonByPath(entry.path) ?? rules.filters.reasonAgainstFile(entry);
    if (reason) return reason;
    if (isTypeScript(entry.file) !== runsTypeScript && isOwn(entry.file)) {
      return `the app runs as ${runsTypeScript ? 'TypeScript' : 'JavaScript'}`;
    }
    return entry.isMisnamed ? misnamed(entry.file) : undefined;
  };

  for (const entry of found) {
    if (!entry.isFolder && !CODE_OR_MAP.test(entry.path)) continue;
    const reason = reasonAgainst(entry);
    const real = reason ? undefined : sources.realPathIfDecorated(entry.file);
    if (real === undefined) skipped.set(entry.file, reason ?? NO_DECORATORS);
    // Node loads a link's target by its real path.
    else if (real.includes(LOST_BYTE) && !existsSync(real)) skipped.set(entry.file, misnamed(real));
    else if (!chosen.has(real)) chosen.set(real, Object.assign(entry, { real }));
  }
  const foreign = [...chosen.values()].filter(({ file }) => !isOwn(file));
  for (const [each, reason] of duplicateBuilds(foreign, rules)) {
    chosen.delete(each.real);
    skipped.set(each.file, reason);
  }
  // Overlapping base packages may refuse a file that another of them takes.
  for (const { file } of chosen.values()) skipped.delete(file);
  return [[...chosen.values()], Array.from(skipped, ([file, reason]) => ({ file, reason }))];
}

/** Warns about a name that is not UTF-8. The file may hold components, so listing it as skipped is not enough. */
function misnamed(path: string): string {
  warnOfMisnamed(path);
  return 'its name is not UTF-8';
}

/** Finds redundant files. Another package may ship its sources beside its build, or a build for each module format. */
function duplicateBuilds(
  foreign: ChosenFile[],
  { packages, declaringFile, declaredInModule }: FileRules,
): [ChosenFile, string][] {
  const stem = (file: string): string => file.replace(FORMAT_FOLDER, '').replace(/\.\w+$/, '');
  const languageThatRuns = (root: string | undefined): boolean =>
    root === undefined && isTypeScript(declaringFile);
  const isPreferred = ({ file }: ChosenFile): boolean =>
    isTypeScript(file) === languageThatRuns(packages.rootOf(file));
  const hasPreferred = new Set(foreign.filter(isPreferred).map(({ file }) => packages.rootOf(file)));
  const isOurFormat = ({ file }: ChosenFile): boolean => packages.isModule(file) === declaredInModule;
  const inOurFormat = new Set(
    foreign.filter((each) => isPreferred(each) && isOurFormat(each)).map(({ file }) => stem(file)),
  );

  return foreign.flatMap((each): [ChosenFile, string][] => {
    if (!isPreferred(each) && hasPreferred.has(packages.rootOf(each.file))) {
      return [[each, `its package runs as ${isTypeScript(each.file) ? 'JavaScript' : 'TypeScript'}`]];
    }
    const isDuplicate = !isOurFormat(each) && inOurFormat.has(stem(each.file));
    return isDuplicate ? [[each, "its twin in the app's module format is loaded"]] : [];
  });
}
