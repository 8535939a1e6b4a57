import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import {
  ClassPath,
  PathMatchingResourcePatternResolver,
  type ErrorCode,
  type Resource,
} from 'haricot/core-io';

export function springCases<T>(name: string): T {
  return JSON.parse(readFileSync(join(__dirname, '../fixtures/spring', name), 'utf8'));
}

export function resolverOf(...entries: string[]) {
  return new PathMatchingResourcePatternResolver(new ClassPath(entries));
}

export function texts(resources: Resource[]): string[] {
  return resources.map((resource) => resource.getContentAsString());
}

/** Files whose content is their own path, after `label`. */
export function selfNamed(paths: string[], label = ''): Record<string, string> {
  return Object.fromEntries(paths.map((path) => [path, label + path]));
}

/** Matches a HaricotError whose message has every one of `words`. */
export function failure(code: ErrorCode, ...words: string[]) {
  const message = {
    asymmetricMatch: (text: string) => words.every((word) => text.includes(word)),
    toJSON: () => `a message with ${words.join(', ')}`,
  };
  return expect.objectContaining({ name: 'HaricotError', code, message });
}

export const builtCoreIo = join(__dirname, '../../../../dist/core-io.js');

/** Runs a script in a new process, with the built package as `io`, and gives the JSON that it prints. */
export async function inChild(script: string, options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const source = `const io = require(${JSON.stringify(builtCoreIo)}); const print = (value) => console.log(JSON.stringify(value)); ${script}`;
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', source], options);
  return JSON.parse(stdout);
}
