// Works out which output file tsc writes for each source file.
import { existsSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type FastGlob from 'fast-glob';
import { foldersUpFrom } from '@haricot/core-io/internal';
import { commonFolder, isDeclarationFile } from '../modules/disk';
import type { Project } from '../modules/project';

export interface BuildLayout {
  readonly project: Project;
  readonly outDir: string | undefined;
  /** The output of each source that has one. */
  readonly outputs: ReadonlyMap<string, string>;
  /** The outputs that tsconfig.json calls for and that are not there. */
  readonly missing: readonly string[];
  /** The scripts among the outputs that no source accounts for. */
  readonly strays: readonly string[];
}

const SOURCE_EXTENSIONS: Readonly<Record<string, readonly string[]>> = {
  js: ['ts', 'tsx', 'js', 'jsx'],
  jsx: ['tsx', 'jsx'],
  mjs: ['mts', 'mjs'],
  cjs: ['cts', 'cjs'],
};

export function layoutOf(project: Project): BuildLayout {
  const { folder } = project;
  const options = project.config.compilerOptions ?? {};
  const outDir = options.outDir === undefined ? undefined : resolve(folder, options.outDir);
  const isCompiled = (file: string): boolean =>
    !isDeclarationFile(file) &&
    (/\.[cm]?tsx?$/.test(file) ||
      (/\.[cm]?jsx?$/.test(file) && !!outDir && !!(options.allowJs ?? options.checkJs)));
  const renamed = (source: string): string =>
    source
      .replace(/\.([cm]?)ts$/, '.$1js')
      .replace(/\.[jt]sx$/, options.jsx?.toLowerCase() === 'preserve' ? '.jsx' : '.js');

  const included = project.files(/\.[cm]?[jt]sx?$/).filter(isCompiled);
  if (included.length === 0) return { project, outDir, outputs: new Map(), missing: [], strays: [] };
  const common = commonFolder(included);
  const scripts = new Set(scriptsIn(outDir ?? commonFolder([...included, project.path])));
  const outputUnder = (root: string, source: string): string =>
    renamed(outDir ? join(outDir, relative(root, source)) : source);
  const rootDir =
    options.rootDir === undefined
      ? likeliestRoot(common, (root) =>
          included.map((each) => outputUnder(root, each)).filter((each) => scripts.has(each)),
        )
      : resolve(folder, options.rootDir);

  // tsc also compiles what the included files import, so it is the outputs that say which sources count.
  const outputs = new Map<string, string>();
  const strays: string[] = [];
  for (const script of scripts) {
    const inRootDir = outDir ? join(rootDir, relative(outDir, script)) : script;
    const dot = inRootDir.lastIndexOf('.') + 1;
    const sources = SOURCE_EXTENSIONS[inRootDir.slice(dot)]!.map(
      (extension) => inRootDir.slice(0, dot) + extension,
    ).filter((source) => source !== script && existsSync(source));
    const source = sources.find((each) => isCompiled(each) && outputUnder(rootDir, each) === script);
    if (source) outputs.set(source, script);
    else if (sources.length === 0) strays.push(script);
  }
  const missing = included.map((source) => outputUnder(rootDir, source)).filter((each) => !scripts.has(each));
  return { project, outDir, outputs, missing, strays };
}

/**
 * Guesses the root of the sources when `rootDir` is not set. TypeScript 5 takes the folder that all files share,
 * imported ones too, and later versions take that of tsconfig.json. Both are `common` or above it, so the folder that
 * explains the most outputs wins, and then the one with the newest output.
 */
function likeliestRoot(common: string, outputsUnder: (root: string) => string[]): string {
  const candidates = foldersUpFrom(common).map((root) => {
    const outputs = outputsUnder(root);
    return { root, count: outputs.length, time: outputs[0] ? statSync(outputs[0]).mtimeMs : 0 };
  });
  return candidates.sort((a, b) => b.count - a.count || b.time - a.time)[0]!.root;
}

function scriptsIn(folder: string): string[] {
  const { sync } = require('fast-glob') as typeof FastGlob;
  const ignore = ['**/node_modules/**', '**/.git/**'];
  const found = sync('**/*.{js,jsx,mjs,cjs}', { cwd: folder, ignore, dot: true, suppressErrors: true });
  return found.sort().map((path) => join(folder, path));
}
