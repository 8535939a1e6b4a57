import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { identityOf, isTypeScript } from '@haricot/scan/internal';
import type { Answers } from '../app/protocol';
import { Failure, messageOf, wrongUsage } from '../support/failure';
import { count, type CommandOutput } from '../support/output';
import { isModule, relativePath } from '../support/paths';
import type { Flags } from './arguments';
import { askApp } from './ask-app';

const HEADER = '// Written by `haricot index`. Do not edit: run that command again.';

export async function writeIndex(flags: Flags, file: string): Promise<CommandOutput> {
  const { out } = flags;
  if (out === undefined) throw wrongUsage('Usage: haricot index <file> --out <file> [--check]');
  // Sources beside their build would give a bundle two copies of each class.
  if (!/\.[cm]?[jt]s$/.test(out) || isTypeScript(out) !== isTypeScript(file)) {
    const extensions = isTypeScript(file) ? '.ts, .mts or .cts' : '.js, .mjs or .cjs';
    throw wrongUsage(`The index must be in the language of ${file}, so --out must end in ${extensions}.`);
  }
  // Git may have changed the line ends.
  const old = existsSync(out) ? accessing(out, () => readFileSync(out, 'utf8')).replaceAll('\r\n', '\n') : '';
  if (old !== '' && !old.includes(HEADER)) {
    throw wrongUsage(`${out} is not an index. Choose another --out, or delete that file.`);
  }

  const modules = await askApp('modules', file, flags);
  const text = render(modules, futureRealPath(resolve(out)));
  const size = count(modules.length, 'module');
  if (text === old) return { output: `${out} is up to date: ${size}.` };
  if (flags.check)
    throw new Failure(`${out} is ${old ? 'stale' : 'missing'}. Run the command without --check.`);
  accessing(out, () => {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, text);
  });
  return { output: `Wrote ${out}: ${size}.` };
}

function render(modules: Answers['modules'], out: string): string {
  const usesImport = isTypeScript(out) || isModule(out);
  const imports = modules.map(([, file], index) => {
    const path = specifier(identityOf(file), out);
    if (!usesImport) return `const m${index} = require(${quote(path)});`;
    const url = isModule(out) ? asUrl(path) : path;
    // Node decodes the URL, and tsc does not.
    const excuse = url !== path && isTypeScript(out) ? '// @ts-ignore\n' : '';
    return `${excuse}import * as m${index} from ${quote(url)};`;
  });
  const entries = modules.map(([key], index) => `  ${quote(key)}: m${index},`);
  const opening = usesImport ? 'export const modules = {' : 'exports.modules = {';
  return [HEADER, ...imports, '', opening, ...entries, '};', ''].join('\n');
}

function specifier(file: string, out: string): string {
  const path = relativePath(dirname(out), file).replace(/^(?!\.\.\/|[A-Z]:\/|\/)/, './');
  // An ES module must name the compiled file, which ts-node and Jest would not find from CommonJS.
  return path.replace(/\.([cm])ts$/, '.$1js').replace(/\.tsx?$/, isModule(out) ? '.js' : '');
}

/** An ES module imports by URL. Only what would change its meaning is escaped, since bundlers take it for a path. */
function asUrl(path: string): string {
  // On Windows, no relative path leads to another drive.
  return isAbsolute(path) ? pathToFileURL(path).href : path.replace(/[%#?\\\t\n\r]/g, encodeURIComponent);
}

function quote(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;
}

/** The modules go by their real paths, so the index must too, even before it exists. */
function futureRealPath(path: string): string {
  return existsSync(path) ? identityOf(path) : join(futureRealPath(dirname(path)), basename(path));
}

function accessing<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw wrongUsage(`Cannot use ${file} for the index: ${messageOf(error)}`);
  }
}
