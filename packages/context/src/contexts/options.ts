import { existsSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { ClassPath, HaricotError } from '@haricot/core-io';
import {
  foldersUpFrom,
  nearNames,
  WARNING_CODES,
  type Logger,
  type WarningCode,
} from '@haricot/core-io/internal';
import type { Injectable, Key, ScanOptions } from '@haricot/scan';
import { packageRootOf, projectRootsOf } from '@haricot/scan/internal';
import { CONTAINER } from '../container/bean-queries';
import type { ApplicationContext } from './application-context';

/** The options of every context. */
export interface ContextOptions extends Pick<ScanOptions, 'modules' | 'importer'> {
  /**
   * Folders, archives, `folder/*` and `npm:name`, from the working directory. Default: the first class's
   * folder, then `resources/` beside its nearest package.json, then the entries of `HARICOT_CLASSPATH`.
   */
  classpath?: string | readonly string[] | ClassPath;
  /** The active profiles. Default: the setting `haricot.profiles.active`. */
  profiles?: string | readonly string[];
  /** Settings that beat every other source. */
  properties?: Record<string, unknown>;
  /** A refreshed context whose beans, settings and messages this one falls back on. */
  parent?: ApplicationContext;
  /** For tests: instances in place of beans. The original is never built, and the instance gets no callback. */
  overrides?: Iterable<readonly [key: Key, instance: unknown]>;
  /** Builds only these beans, all that they need, and the post-processors. The rest is not even checked. */
  only?: readonly Injectable[];
  /** `false` makes a cycle through fields a problem too. */
  allowCircularReferences?: boolean;
  /** How long each stop or destroy hook may take, in milliseconds. Default: 30,000. */
  shutdownTimeout?: number;
  /** Gets warnings only. Default: `console`. */
  logger?: Logger;
  /** The codes of the warnings that are neither logged nor listed. */
  ignoreWarnings?: readonly WarningCode[];
}

type Check = [isValid: (value: never) => boolean, expected: string];

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;
const isText = (value: unknown): boolean => [value].flat().every((each) => typeof each === 'string');
const isPair = (value: unknown): boolean => Array.isArray(value) && value.length === 2;

const CHECKS: Record<keyof ContextOptions, Check> = {
  classpath: [
    (value: object) => isText(value) || 'roots' in Object(value),
    'a list of entries, or a ClassPath',
  ],
  profiles: [isText, 'a list of names'],
  properties: [isObject, 'an object'],
  parent: [(value: object) => CONTAINER in Object(value), 'a context'],
  overrides: [
    (value: object) => Symbol.iterator in Object(value) && (!Array.isArray(value) || value.every(isPair)),
    'a list of [key, instance] pairs',
  ],
  only: [Array.isArray, 'a list of keys'],
  modules: [isObject, 'a list of modules, or an object of them by path'],
  importer: [(value) => typeof value === 'function', 'a function such as file => import(file)'],
  allowCircularReferences: [(value) => typeof value === 'boolean', 'true or false'],
  shutdownTimeout: [(value) => typeof value === 'number' && value >= 0, 'a number of milliseconds'],
  logger: [(value: Logger | null) => typeof value?.warn === 'function', 'an object with a warn method'],
  ignoreWarnings: [
    (value: WarningCode[]) => Array.isArray(value) && value.every((code) => WARNING_CODES.includes(code)),
    `a list of these codes: ${WARNING_CODES.join(', ')}`,
  ],
};

export function checkOptions(options: ContextOptions): void {
  if (!isObject(options) || Array.isArray(options)) {
    const fix =
      typeof options === 'function' ? ' To register several classes, pass an array: [First, Second].' : '';
    throw new HaricotError('INVALID_VALUE', `A context's options must be an object.${fix}`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(CHECKS, name)) {
      const [near] = nearNames(name, Object.keys(CHECKS));
      const fix = near ? `Did you mean "${near}"?` : `The options are: ${Object.keys(CHECKS).join(', ')}.`;
      throw new HaricotError('INVALID_VALUE', `A context has no option "${name}". ${fix}`);
    }
    const [isValid, expected] = CHECKS[name as keyof ContextOptions];
    if (value !== undefined && !isValid(value as never)) {
      throw new HaricotError('INVALID_VALUE', `The option "${name}" must be ${expected}.`);
    }
  }
}

export function classPathOf({ classpath }: ContextOptions, homeFile: () => string): ClassPath {
  if (typeof classpath === 'string' || Array.isArray(classpath))
    return new ClassPath([classpath].flat() as string[]);
  if (classpath) return classpath as ClassPath;
  const folder = dirname(homeFile());
  const resources = appRootsOf(folder).map((root) => join(root, 'resources'));
  // A file may be in no folder on disk, as in a single executable.
  const implied = [folder, ...resources].filter((path) => existsSync(path));
  return new ClassPath([...implied, ...splitEntries(process.env.HARICOT_CLASSPATH ?? '')]);
}

const isBuildFolder = (folder: string): boolean => /^(dist|build|out|lib)$/.test(basename(folder));

/** An image may have no package.json, or only one inside its build. Other signs then show where the app begins. */
function appRootsOf(folder: string): string[] {
  const roots = projectRootsOf(folder);
  const outermost = roots.at(-1);
  if (outermost !== undefined) {
    const isBuild = isBuildFolder(outermost) && !packageRootOf(dirname(outermost));
    return isBuild ? [...roots, dirname(outermost)] : roots;
  }
  const folders = foldersUpFrom(folder);
  const aboveBuilds = folders.filter(isBuildFolder).map((each) => dirname(each));
  const isRoot = (each: string): boolean =>
    [process.cwd(), ...aboveBuilds].includes(each) || existsSync(join(each, 'node_modules'));
  // The app's own folder comes last, since a `resources` folder there may hold compiled code.
  return [...folders.filter(isRoot), folder]
    .filter((each) => existsSync(join(each, 'resources')))
    .slice(0, 1);
}

/** On POSIX the path delimiter is a colon, which must not split an `npm:name` entry. */
function splitEntries(list: string): string[] {
  return list.split(delimiter === ':' ? /(?<!(?:^|:)(?:npm|file)):/ : delimiter).filter(Boolean);
}

/**
 * Distinguishes `new Context(inputs, options?)` from `new Context(options?)`. An `undefined` input means the first
 * form.
 */
export function startsAtOnce(args: readonly unknown[]): boolean {
  return args.length > 1 || (args.length === 1 && (typeof args[0] !== 'object' || Array.isArray(args[0])));
}

export function optionsAmong(args: readonly unknown[]): ContextOptions | undefined {
  return args[startsAtOnce(args) ? 1 : 0] as ContextOptions | undefined;
}
