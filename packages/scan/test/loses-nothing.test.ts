import { AnnotationContext, ComponentScanner } from 'haricot';
import { component, config, IMPORTS, tempApp } from '../../../test-support/apps';
import { thrownBy } from '../../../test-support/errors';

const scanned = (...folders: string[]) => new ComponentScanner().scan(...folders).components;
const namesIn = (...folders: string[]) => scanned(...folders).map(({ name }) => name);

describe('a scan loses nothing', () => {
  test.each(['decorate.js', 'Reflect.js', 'tslib.js', '@babel/a.js', 'node_modules/jest-beans/a.js'])(
    'by the name %s',
    (file) => {
      const app = tempApp({ [file]: "require('haricot').Component(class A {});" });
      expect(namesIn(app.path(`${file}/..`))).toEqual(['A']);
    },
  );

  test.each([
    'for (const _ of [1, 2, 3]) { @h.Component class Repo {} }',
    '[1, 2, 3].forEach(() => h.Component(class Repo {}));',
    'function make() { @h.Component class Repo {} }\nfor (const _ of [1, 2, 3]) make();',
  ])('of a file that was imported earlier: %s', (loop) => {
    const app = tempApp({ 'a.ts': IMPORTS + loop });
    app.load('a.ts');
    expect(namesIn(app.folder)).toEqual(['Repo', 'Repo', 'Repo']);
    jest.resetModules();
    app.load('a.ts');
    expect(namesIn(app.folder)).toEqual(['Repo', 'Repo', 'Repo']);
  });

  test('and keeps nothing of an earlier run that no scan saw', () => {
    const app = tempApp({
      'a.ts': `${IMPORTS}for (const _ of [1, 2]) { @h.Component class Repo {} }\n@h.Component export class A {}`,
    });
    app.load('a.ts');
    jest.resetModules();
    const { A } = app.load('a.ts');
    expect(namesIn(app.folder)).toEqual(['Repo', 'Repo', 'A']);
    expect(scanned(app.folder)[2]).toBe(A);
  });

  test('that a later file has a class factory make', () => {
    const app = tempApp({
      'factory.ts': `${IMPORTS}export function make() { @h.Component class Made {} }`,
      'z.ts': `${component('Z')}\nimport { make } from './factory';\nmake();`,
    });
    expect(namesIn(app.folder)).toEqual(['Made', 'Z']);
  });

  test('after JSX text that looks like the start of a comment', () => {
    const app = tempApp({ 'a.jsx': 'const a = <p>see /* here</p>;\n@Component class A {} /** Done. */' });
    const asked: string[] = [];
    new ComponentScanner(undefined, { importer: (url) => asked.push(url) }).scan(app.folder);
    expect(asked).toEqual([expect.stringMatching(/a\.jsx$/)]);
  });

  test.each([
    ['comment marks', '<p>see /* here</p>\n'],
    ['escaped quotes', "\\'"],
    ['escaped backticks', '\\`'],
    ['open character classes', '(/['],
  ])('after a megabyte of %s, which only a linear prefilter gets through', (_name, text) => {
    const app = tempApp({ 'a.jsx': `// @jsx h\n${text.repeat(1_000_000 / text.length)}` });
    expect(new ComponentScanner().scan(app.folder).skipped).toHaveLength(1);
  });
});

describe('the text of a base package', () => {
  const beansOf = (text: string, properties = {}) => {
    const app = tempApp({
      'config.ts': config(JSON.stringify(text)),
      'one/a.ts': component('One'),
      'two/a.ts': component('Two'),
      'a,b/a.ts': component('Comma'),
      'one two/a.ts': component('Blank'),
    });
    return new AnnotationContext(app.load('config.ts').Config, { properties })
      .getBeanDefinitionNames()
      .slice(1);
  };

  test.each([
    ['one,two', ['one', 'two']],
    ['./one; ./two', ['one', 'two']],
    ['./one ./two', ['one', 'two']],
    ['./a,b', ['comma']],
    ['a,b', ['comma']],
    ['./one two, two', ['blank', 'two']],
    ['${where}', ['one', 'two']],
    ['./${missing:two}', ['two']],
  ])('%s', (text, beans) => {
    expect(beansOf(text, { where: 'one, two' })).toEqual(beans);
  });

  test('a missing part and a missing setting are named', () => {
    expect(thrownBy(() => beansOf('one, three')).message).toMatch(/"three" exists nowhere/);
    expect(thrownBy(() => beansOf('${where}')).message).toMatch(/"\$\{where\}" of Config \(.*config\.ts:2\)/);
  });
});
