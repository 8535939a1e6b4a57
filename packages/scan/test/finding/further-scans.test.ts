import { mkdirSync, renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { ComponentScanner } from 'haricot';
import { component, tempApp } from '../../../../test-support/apps';

const namesIn = (folder: string) => new ComponentScanner().scan(folder).components.map(({ name }) => name);

/** Scans until what was read of the files serves the next scan. */
async function settle(folder: string) {
  namesIn(folder);
  await setTimeout(40);
  return namesIn(folder);
}

/** Writes a file so that neither its size nor its modification time shows a change. */
function writeAlike(file: string, text: string) {
  writeFileSync(file, text.padEnd(200));
  utimesSync(file, 1_000_000, 1_000_000);
}

test('a further scan sees a file that was added, changed, moved or deleted', async () => {
  const app = tempApp({ 'a.ts': component('A'), 'deep/b.ts': component('B') });
  writeAlike(app.path('deep/c.ts'), 'export {};');
  expect(await settle(app.folder)).toEqual(['A', 'B']);

  writeAlike(app.path('deep/c.ts'), component('C'));
  expect(namesIn(app.folder)).toEqual(['A', 'B', 'C']);

  await settle(app.folder);
  mkdirSync(app.path('deep/er'));
  writeFileSync(app.path('deep/er/d.ts'), component('D'));
  rmSync(app.path('a.ts'));
  expect(namesIn(app.folder)).toEqual(['B', 'C', 'D']);

  await settle(app.folder);
  renameSync(app.path('deep/er'), app.path('.hidden'));
  writeAlike(app.path('deep/c.ts'), 'export {};');
  expect(namesIn(app.folder)).toEqual(['B']);
});

test('and a change to the target of a link', async () => {
  const app = tempApp({ 'src/a.ts': component('A') });
  writeAlike(app.path('b.ts'), 'export {};');
  symlinkSync(app.path('b.ts'), app.path('src/link.ts'));
  expect(await settle(app.path('src'))).toEqual(['A']);
  writeAlike(app.path('b.ts'), component('B'));
  expect(namesIn(app.path('src'))).toEqual(['A', 'B']);
});

test('and changes that follow each other within one tick of the clock', () => {
  const app = tempApp({ 'a.js': 'exports.a = 1;' });
  const decorated = "require('haricot').Component(class A {});";
  for (let round = 0; round < 200; round++) {
    const isDecorated = round % 3 === 2;
    writeAlike(app.path('a.js'), isDecorated ? decorated : 'exports.a = 1;');
    expect([round, namesIn(app.folder)]).toEqual([round, isDecorated ? ['A'] : []]);
  }
});
