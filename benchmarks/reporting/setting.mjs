import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, totalmem, type } from 'node:os';
import contenders from '../contenders/index.js';
import { number, table } from './format.mjs';

function versionOf(name) {
  const folder = name === 'haricot' ? '../..' : `../node_modules/${name}`;
  return JSON.parse(readFileSync(new URL(`${folder}/package.json`, import.meta.url), 'utf8')).version;
}

/** The head of the report: the machine, and how each contender is used. */
export function setting(only) {
  const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, ${number(totalmem() / 2 ** 30)} GiB`;
  const uses = only.map((id) => {
    const { label, packages, usage } = contenders[id];
    return [label, packages.length > 0 ? versionOf(packages.at(-1)) : '', usage];
  });
  return [
    '# Benchmarks',
    `Node ${process.version} on ${type()} ${arch()}; ${machine}.`,
    'A figure is the median of its rounds, with their range in brackets. Each round is a fresh process. ' +
      'Lower is better, and ratios refer to hand-written code unless the section says otherwise.',
    table(['Contender', 'Version', 'Use'], uses),
  ].join('\n\n');
}
