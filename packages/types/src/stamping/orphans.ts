// Finds outputs whose source is gone: tsc never deletes one, and a scan would still load it. Other tools write into the
// same folder, so their files must be told from tsc's.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { foldersUpFrom } from '@haricot/core-io/internal';
import type { BuildLayout } from './build-layout';
import { markedHash, unstamped } from './stamp-text';

const INDEX = /^\/\/ Written by `haricot index`/m;
/** Signs of a bundle: a bundler's helpers or headings, another file's stamp, or a minifier's long lines. */
const BUNDLE =
  /__commonJS|__toCommonJS|__toESM|__webpack_|^\/\/ \S+\.[cm]?[jt]sx?$|for\(["']haricot\.types["']\)|^(?!\/\/#).{2000}/m;
/** tsc writes a strict script, or a module with a statement to a line. */
const COMPILED = /^(#!.*\s+)?"use strict";\r?$|^(import|export) .*[;{]\r?$/m;

/** Picks the stray scripts that tsc wrote from a source that is now gone. */
export function orphansOf({ project, outDir, outputs, strays }: BuildLayout): string[] {
  const { sourceMap, inlineSourceMap } = project.config.compilerOptions ?? {};
  const copies = new Map<string, boolean>();

  /** Whether a folder holds a second build of the same sources, as dist/esm inside dist may. */
  function isSecondBuild(folder: string): boolean {
    if (!outDir || folder.length <= outDir.length) return false;
    if (!copies.has(folder)) {
      const hasAll = [...outputs.values()].every((each) => existsSync(join(folder, relative(outDir, each))));
      copies.set(folder, hasAll);
    }
    return copies.get(folder)!;
  }

  return strays.filter((file) => {
    const code = readFileSync(file, 'utf8');
    const sources = mappedSources(file, code);
    if (sources && (sources.length !== 1 || existsSync(sources[0]!))) return false;
    if (foldersUpFrom(dirname(file)).some(isSecondBuild)) return false;
    // A bundle may begin with the mark of its first module.
    if (markedHash(code) !== undefined) return !/^\/\*haricot:\d/m.test(unstamped(code));
    if (sources) return true;
    // Beside the sources, a script is more likely written by hand.
    if (!outDir || sourceMap || inlineSourceMap) return false;
    return COMPILED.test(code) && !INDEX.test(code) && !BUNDLE.test(code);
  });
}

function mappedSources(file: string, code: string): string[] | undefined {
  const url = /^\/\/# sourceMappingURL=(.*)/m.exec(code)?.[1];
  if (url === undefined) return undefined;
  try {
    const inline = /^data:.*?base64,(.*)/.exec(url)?.[1];
    const map = inline ? Buffer.from(inline, 'base64').toString() : readFileSync(`${file}.map`, 'utf8');
    return (JSON.parse(map) as { sources: string[] }).sources.map((source) => resolve(dirname(file), source));
  } catch {
    // With no readable source map, the file is judged by its code alone.
    return undefined;
  }
}
