import { basename, join } from 'node:path';
import { tempFolder } from '../../../test-support/files';
import { Resolver } from '../src';

test.each<[string, (text: string) => string | Uint8Array]>([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['CRLF and blank lines', (text) => `\r\n${text.replaceAll('\n', '\r\n')}\r\n \r\n`],
])('package.json, tsconfig.json and its base may be saved with %s', (_, save) => {
  const folder = tempFolder({
    'package.json': save('{\n"name": "shop"\n}'),
    'tsconfig.json': save('// The app\n{ "extends": "./base.json" }'),
    'base.json': save('{\n"compilerOptions": { "paths": { "@café/*": ["./lib/*"] } },\n}'),
    'lib/clock.ts': 'export interface Clock { now(): number }',
    'a.ts': `import { Component } from 'haricot';
      import type { Clock } from '@café/clock';
      @Component export class A { constructor(clock: Clock) {} }`,
  });
  const { reads, topLevelClasses } = new Resolver().read(join(folder, 'a.ts'));
  expect(reads.map((file) => basename(file))).toEqual(['clock.ts']);
  expect(topLevelClasses).toEqual([{ name: 'A', id: 'shop:a#A' }]);
});
