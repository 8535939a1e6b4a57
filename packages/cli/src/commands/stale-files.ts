import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isTypeScript, packageRootOf } from '@haricot/scan/internal';
import type { Inspection, Warning } from 'haricot';
import { displayPath, isInside, relativePath } from '../support/paths';

const EXTENSIONS = ['ts', 'tsx', 'mts', 'cts', 'js', 'jsx', 'mjs', 'cjs'];

/** A compiler leaves the output of a deleted file behind, and a scan still finds it. */
export function staleFiles({ beans, skipped }: Inspection, configFile: string): Warning[] {
  const root = packageRootOf(dirname(configFile));
  if (!root || isTypeScript(configFile)) return [];
  const declared = [...beans, ...skipped].flatMap(({ file, source, scanned }) =>
    file && source ? { file, source, scanned, cited: resolve(source.replace(/:\d+$/, '')) } : [],
  );
  const config = declared.find(({ file }) => file === configFile);
  if (!config) return [];
  const hasMaps = config.cited !== configFile;
  const sourceFolder = [join(root, 'src'), root].find((folder) => hasSibling(configFile, root, folder, /ts/));
  // An app that was shipped without its sources has lost none.
  if (hasMaps ? !existsSync(config.cited) : !sourceFolder) return [];
  const outputFolder = join(root, relativePath(root, configFile).split('/')[0]!);

  const warnings = new Map<string, Warning>();
  for (const { file, source, scanned, cited } of declared) {
    if (!scanned || warnings.has(file) || relativePath(root, file).includes('node_modules/')) continue;
    const isGone = hasMaps
      ? isInside(root, file) && !existsSync(cited)
      : isInside(outputFolder, file) && !hasSibling(file, root, sourceFolder!, /./);
    if (!isGone) continue;
    const message = `${displayPath(file)} is still scanned, though its source is gone\nDelete it, or empty the output folder before each build.`;
    warnings.set(file, { code: 'SOURCE_GONE', message, source });
  }
  return [...warnings.values()];
}

/** Without source maps, `dist/shop/cart.js` is taken to come from `shop/cart.ts` in the folder of the sources. */
function hasSibling(file: string, root: string, sourceFolder: string, language: RegExp): boolean {
  const stem = join(sourceFolder, ...relativePath(root, file).split('/').slice(1)).replace(/\.\w+$/, '');
  return EXTENSIONS.some((extension) => language.test(extension) && existsSync(`${stem}.${extension}`));
}
