import { symlinkSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { AnnotationContext, ComponentScanner, type ScanOptions } from 'haricot';
import { component, config, IMPORTS, tempApp } from '../../../test-support/apps';
import { rejectionOf, thrownBy } from '../../../test-support/errors';

const namesOf = ({ components }) => components.map((type) => type.name);

function scanFolder(files: Record<string, string>, options?: ScanOptions) {
  const app = tempApp(files);
  const result = new ComponentScanner(undefined, options).scan(app.folder);
  const skipped = Object.fromEntries(
    result.skipped.map(({ file, reason }) => [relative(app.folder, file), reason]),
  );
  return { ...app, ...result, names: namesOf(result), skipped };
}

describe('what a scan finds', () => {
  test('every stereotype, exported or not, in path order and then declaration order', () => {
    const { names } = scanFolder({
      'b.ts': `${IMPORTS}@h.Service class Zed {}\n@h.Repository('r') export class Alpha {}`,
      'a/z.ts': `${IMPORTS}@h.Controller() export default class Deep {}`,
      'B.ts': `${IMPORTS}@h.Configuration export class Upper {}`,
    });
    expect(names).toEqual(['Upper', 'Deep', 'Zed', 'Alpha']);
  });

  test('the very class that an import gives, whichever comes first', () => {
    const app = tempApp({ 'a.ts': component('A'), 'b.ts': component('B') });
    const { A } = app.load('a.ts');
    expect(new ComponentScanner().scan(app.folder).components).toEqual([A, app.load('b.ts').B]);
  });

  test('only what the scanned files declare: no import, re-export or undecorated subclass', () => {
    const app = tempApp({
      'outside.ts': component('Outside'),
      'in/a.ts': `${component('A')}\nimport { Outside } from '../outside';\nexport { Outside };\nexport class Sub extends A {}`,
    });
    expect(namesOf(new ComponentScanner().scan(app.path('in')))).toEqual(['A']);
  });

  test('through a stereotype of createAnnotation, and a decorator composed by hand', () => {
    const app = tempApp({
      'decorators.ts': `${IMPORTS}export const Job = h.createAnnotation('Job', h.Service);
        export const Note = h.createAnnotation('Note');
        export const Worker = () => (type) => { [h.Component(), h.Lazy()].forEach((each) => each(type)); };`,
      'in/a.ts': `import { Job, Note, Worker } from '../decorators';\n@Job class A {}\n@Worker() class B {}\n@Note class C {}`,
    });
    expect(namesOf(new ComponentScanner().scan(app.path('in')))).toEqual(['A', 'B']);
  });

  test('plain JavaScript that calls the decorator, also in a loop', () => {
    const code = `const { Component } = require('haricot');\nfor (const name of ['x', 'y']) Component(name)(class Impl {});`;
    expect(scanFolder({ 'a.js': code }).names).toEqual(['Impl', 'Impl']);
  });

  test('a loop in a file that was loaded before is no second evaluation', () => {
    const app = tempApp({
      'a.ts': `${component('Clock')}\nfor (const _ of [1, 2]) { @h.Component class Repo {} }`,
    });
    app.load('a.ts');
    expect(namesOf(new ComponentScanner().scan(app.folder))).toEqual(['Clock', 'Repo', 'Repo']);
  });

  test('a file that is evaluated again replaces its classes', () => {
    const app = tempApp({ 'a.ts': component('A'), 'b.ts': component('B') });
    const first = new ComponentScanner().scan(app.folder).components;
    jest.resetModules();
    const { A } = app.load('a.ts');
    const second = new ComponentScanner().scan(app.folder).components;
    expect(second).toEqual([A, app.load('b.ts').B]);
    expect(second.filter((type) => first.includes(type))).toEqual([]);
  });

  test('a file that is added later is found with no other change', async () => {
    const app = tempApp({ 'a.ts': component('A') });
    const scanner = new ComponentScanner();
    expect(namesOf(scanner.scan(app.folder))).toEqual(['A']);
    writeFileSync(app.path('b.ts'), component('B'));
    expect(namesOf(await scanner.scanAsync(app.folder))).toEqual(['A', 'B']);
  });

  test('links are followed, a loop ends, and two links to one file give one component', () => {
    const app = tempApp({ 'real/a.ts': component('A'), 'in/keep.txt': '' });
    symlinkSync(app.path('real'), app.path('in/one'));
    symlinkSync(app.path('real/a.ts'), app.path('in/two.ts'));
    symlinkSync(app.path('in'), app.path('in/loop'));
    expect(namesOf(new ComponentScanner().scan(app.path('in')))).toEqual(['A']);
  });
});

describe('failures', () => {
  test('a file that throws gives SCAN_FAILED with the file and the cause', async () => {
    const app = tempApp({ 'bad.ts': `${component('A')}\nthrow new RangeError('no database');` });
    const error = await rejectionOf(new ComponentScanner().scanAsync(app.folder));
    expect(error).toMatchObject({ code: 'SCAN_FAILED', cause: expect.any(RangeError) });
    expect(error.message).toBe(`The scan cannot load ${app.path('bad.ts')}: no database`);
  });

  test.each(['new h.AnnotationContext(A);', 'h.AnnotationContext.create(A).catch(() => {});'])(
    'a scanned file that runs %s is ILLEGAL_STATE',
    (line) => {
      const error = thrownBy(() => scanFolder({ 'boot.ts': `${component('A')}\n${line}` }));
      expect(error).toMatchObject({
        code: 'ILLEGAL_STATE',
        message: expect.stringMatching(/boot\.ts.*starts a context while it is being scanned/),
      });
    },
  );

  test('a class that a later decorator replaces is refused, and the advice works', () => {
    const source = (decorators: string) =>
      `${IMPORTS}const Logged = (type) => class extends type { logged = true; };\n${decorators} export class Mailer {}`;
    expect(thrownBy(() => scanFolder({ 'a.ts': source('@Logged @h.Component') })).message).toMatch(
      /replaces Mailer .*a\.ts:3.* above that one/,
    );
    const app = tempApp({ 'src/config.ts': config(), 'src/a.ts': source('@h.Component @Logged') });
    expect(new AnnotationContext(app.load('src/config.ts').Config).getBean('mailer')).toEqual({
      logged: true,
    });
  });

  test('the file that starts the context is not run again, and its components count', () => {
    const app = tempApp({
      'main.ts': `${config()}\n@h.Component class Local {}\nexport const names = new h.AnnotationContext(Config).getBeanDefinitionNames();`,
    });
    expect(app.load('main.ts').names).toEqual(['config', 'local']);
  });
});
