import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type * as Tsconfig from 'get-tsconfig';
import { readPackageJson } from '@haricot/core-io/internal';
import { projectRootsOf } from '@haricot/scan/internal';
import { findAbove, tsconfigOf } from '../support/paths';

/** Code, types, settings, XML and archives. */
const MATTERS = /\.([cm]?[jt]sx?|json|ya?ml|properties|xml|zip|jar|env)$|^\.env\./;

/** A text that changes when a file that may bear on the app's wiring is changed, added or deleted. */
export function stateOfFiles(configFile: string, otherPaths: readonly string[]): string {
  const file = resolve(configFile);
  const root = projectRootsOf(dirname(file)).at(-1) ?? dirname(file);
  const tsconfig = findAbove(file, 'tsconfig.json');
  const config = orNothing(() => tsconfigOf(file, tsconfig));
  const lines = [JSON.stringify(config)];
  const paths = new Set([
    root,
    ...otherPaths,
    ...linkedPackages(root),
    ...(config ? foldersOf(tsconfig!, config) : []),
  ]);
  const seen = new Set<string>();
  for (const path of paths) {
    orNothing(() => {
      const stats = statSync(path);
      if (!stats.isDirectory()) {
        if (MATTERS.test(basename(path)))
          lines.push(`${path} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`);
        return;
      }
      const folder = realpathSync(path);
      if (seen.has(folder)) return;
      seen.add(folder);
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const isWatched = entry.isFile() ? MATTERS.test(entry.name) : !/^(\.|node_modules$)/.test(entry.name);
        if (isWatched) paths.add(join(folder, entry.name));
      }
    });
  }
  return lines.join('\n');
}

/** Where `include` and `paths` lead, which may be outside the package. */
function foldersOf(path: string, config: Tsconfig.TsConfigJsonResolved): string[] {
  const { paths = {}, baseUrl = '.' } = config.compilerOptions ?? {};
  const fixedPart = (pattern: string): string => pattern.replace(/[^/]*[*?].*/, '');
  return [
    ...(config.include ?? []).map((pattern) => resolve(dirname(path), fixedPart(pattern))),
    ...Object.values(paths)
      .flat()
      .map((pattern) => resolve(dirname(path), baseUrl, fixedPart(pattern.replace(/[^/]*\.\w+$/, '')))),
  ];
}

/** The dependencies that are folders of a workspace, which people edit too. */
function linkedPackages(root: string): string[] {
  const manifest = orNothing(() => readPackageJson(root)) as Record<string, object | undefined> | undefined;
  return Object.keys({ ...manifest?.dependencies, ...manifest?.devDependencies }).flatMap((name) => {
    const link = findAbove(join(root, 'package.json'), join('node_modules', name));
    const folder = link && orNothing(() => realpathSync(link));
    return folder && !folder.includes('node_modules') ? folder : [];
  });
}

/** A file may be gone or half written just now. The check reports that, and its repair is a change like any other. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
