import { AnnotationContext, ClassPath, ComponentScanner } from 'haricot';
import { component, config, IMPORTS, tempApp } from '../../../../test-support/apps';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';

const namesOf = ({ components }) => components.map((type) => type.name);

const beansOf = (app, file = 'src/config.ts', options = {}) =>
  new AnnotationContext(app.load(file).Config, options).getBeanDefinitionNames().slice(1);

describe('base packages', () => {
  const tree = {
    'src/top.ts': component('Top'),
    'src/app/a.ts': component('A'),
    'src/app/x/b.ts': component('B'),
    'src/apple/c.ts': component('C'),
    'tools/s.ts': component('S'),
  };

  test.each([
    ['', ['a', 'b', 'c', 'top']],
    ["'./app'", ['a', 'b']],
    ["'.\\\\app\\\\x'", ['b']],
    ["'../tools', './apple'", ['c', 's']],
    ["'app'", ['a', 'b']],
    ["'app.x'", ['b']],
    ["'app/x/'", ['b']],
    ["['app.x', 'app']", ['a', 'b']],
    ["'ap*'", ['a', 'b', 'c']],
    ["'**/x'", ['b']],
    ["'./*/x'", ['b']],
    ["{ basePackages: 'apple' }", ['c']],
    ["{ basePackageClasses: [require('./app/x/b').B] }", ['b']],
  ])('@ComponentScan(%s)', (scan, expected) => {
    expect(beansOf(tempApp({ ...tree, 'src/config.ts': config(scan) }))).toEqual(expected);
  });

  test('a package in several roots comes in root order', () => {
    const [first, second] = [
      tempApp({ 'com/acme/z.ts': component('Z') }),
      tempApp({ 'com/acme/a.ts': component('A') }),
    ];
    expect(
      namesOf(new ComponentScanner(new ClassPath([first.folder, second.folder])).scan('com.acme')),
    ).toEqual(['Z', 'A']);
  });

  test('npm:name, with and without a folder', () => {
    const js = (name: string) => `require('haricot').Component(class ${name} {});`;
    const files = {
      'node_modules/@acme/kit/package.json': '{}',
      'node_modules/@acme/kit/a.js': js('A'),
      'node_modules/@acme/kit/lib/b.js': js('B'),
    };
    expect(beansOf(tempApp({ ...files, 'src/config.ts': config("'npm:@acme/kit'") }))).toEqual(['a', 'b']);
    expect(beansOf(tempApp({ ...files, 'src/config.ts': config("'npm:@acme/kit/lib'") }))).toEqual(['b']);
  });

  test.each(['my app', '[id]', '(auth)', '{a,b}', '100%#1+größe', '__tests__', '.hidden'])(
    'a folder named %s is a plain path',
    (name) => {
      const app = tempApp({ [`${name}/a.ts`]: component('A') });
      expect(namesOf(new ComponentScanner().scan(app.path(name)))).toEqual(['A']);
    },
  );

  test('a relative package of scan() starts from the calling file', () => {
    const app = tempApp({
      'src/app/a.ts': component('A'),
      'src/boot.ts': `${IMPORTS}export function boot() { const context = new h.AnnotationContext(); context.scan('./app'); return context; }`,
    });
    const context = app.load('src/boot.ts').boot();
    context.refresh();
    expect(context.getBeanDefinitionNames()).toEqual(['a']);
  });

  test.each(['com.none', 'no*', '../above', 'npm:not-installed-anywhere', '/no/such/folder'])(
    '%s exists nowhere, and the error says where it looked',
    (name) => {
      const roots = [tempFolder(), tempFolder()];
      const error = thrownBy(() => new ComponentScanner(new ClassPath(roots)).scan(name));
      expect(error).toMatchObject({ code: 'SCAN_FAILED', message: expect.stringContaining(`"${name}"`) });
      expect(error.message).toContain(
        /^(com|no\*)/.test(name) ? roots.map((root) => `  ${root}`).join('\n') : 'Searched',
      );
    },
  );
});
