import { join } from 'node:path';
import { tempFolder } from '../../../../test-support/files';
import { Resolver } from '../../src';

export type Files = Record<string, string | Uint8Array>;

export const app = (files: Files) =>
  tempFolder({ 'package.json': '{ "name": "app" }', 'tsconfig.json': '{}', ...files });

/** Reads main.ts, and picks out its last decorated class. */
export function read(main: string, files: Files = {}) {
  const folder = app({ 'main.ts': `${main}\nexport {};`, ...files });
  const reading = new Resolver().read(join(folder, 'main.ts'));
  expect(JSON.stringify(reading.facts)).not.toContain(folder);
  const last = reading.facts.classes.at(-1)!;
  const points = last.parameters ?? [];
  const types = points.map(({ type }) => type);
  const declarations = Object.fromEntries(reading.facts.declarations.map(({ id, ...rest }) => [id, rest]));
  return { ...reading, ...reading.facts, folder, last, points, types, declarations };
}

/** A class with a parameter of each type. */
export const asking = (...types: string[]) =>
  `@C class Asker { constructor(${types.map((type, i) => `p${i}: ${type}`).join(', ')}) {} }`;

export function installed(name: string, manifest: object, files: Files): Files {
  const all = { 'package.json': JSON.stringify({ name, ...manifest }), ...files };
  return Object.fromEntries(
    Object.entries(all).map(([path, text]) => [`node_modules/${name}/${path}`, text]),
  );
}
