import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { windows } from './wine.mjs';
import { zip } from './zip.mjs';

const app = await windows.installed('shop');

/** What an expression gives in C:\shop. It has `h`, a `resolver`, and `texts` for the matches of a pattern. */
async function evaluate(expression, env) {
  app.write({
    'evaluate.js': `const h = require('haricot');
const resolver = new h.PathMatchingResourcePatternResolver(new h.ClassPath(['Site', 'lib\\\\*']));
const texts = (pattern) => resolver.getResources(pattern).map((each) => each.getContentAsString());
console.log(JSON.stringify(${expression}));`,
  });
  return JSON.parse(await windows.node(app, ['evaluate.js'], env));
}

const quote = JSON.stringify;

app.write({
  'secret.txt': 'hidden',
  'Site/rules/a.txt': 'a',
  'Site/rules/deep/b #1.txt': 'b',
  'lib/more rules.zip': zip({
    'rules/c.txt': 'c',
    'META-INF/MANIFEST.MF': 'Class-Path: ../extra/d.jar file:///C:/shop/extra/e.jar\r\n',
  }),
  'extra/d.jar': zip({ 'rules/d.txt': 'd' }),
  'extra/e.jar': zip({ 'rules/e.txt': 'e' }),
});

describe('resources', () => {
  const MATCHES = {
    'classpath*:rules/**/*.txt': ['a', 'b', 'c', 'd', 'e'],
    'classpath:rules\\deep\\*.txt': ['b'],
    'file:C:\\shop\\Site\\**\\*.txt': ['a', 'b'],
    'file:///c:/SHOP/site/rules/*.txt': ['a'],
    'file:Site\\rules\\a.txt': ['a'],
    'jar:file:///C:/shop/lib/more%20rules.zip!/rules/*.txt': ['c'],
    'jar:file:c:\\shop\\extra\\d.jar!/rules/d.txt': ['d'],
  };

  test('are found by patterns with drives, backslashes and archives', async () => {
    const entries = `${quote(Object.keys(MATCHES))}.map((pattern) => [pattern, texts(pattern)])`;
    assert.deepEqual(Object.fromEntries(await evaluate(entries)), MATCHES);
  });

  test('the URL of a file or an entry leads back to it', async () => {
    const urls = "resolver.getResources('classpath*:rules/**').map((each) => each.getURL().href)";
    const read = `${urls}.map((url) => resolver.getResource(url).getContentAsString())`;
    assert.deepEqual(await evaluate(read), ['a', 'b', 'c', 'd', 'e']);
  });

  test('a root counts once, however it is spelled', async () => {
    const entries = ['site', 'c:\\SHOP\\Site', 'C:/shop/SITE/', 'file:///c:/shop/site'];
    const roots = await evaluate(`new h.ClassPath(${quote(entries)}).roots`);
    assert.deepEqual(roots, [{ kind: 'folder', path: 'C:\\shop\\Site' }]);
  });

  test('two spellings of a file are equal, and two files are not', async () => {
    const others = ['file:c:/SHOP/site/RULES/a.txt', 'classpath:Rules/A.txt', 'file:secret.txt'];
    const equals =
      "(other) => resolver.getResource('file:Site/rules/a.txt').equals(resolver.getResource(other))";
    assert.deepEqual(await evaluate(`${quote(others)}.map(${equals})`), [true, true, false]);
  });

  test('so are two spellings of an archive, whose entries keep their case', async () => {
    const others = ['jar:file:c:/SHOP/Extra/D.jar!/rules/d.txt', 'jar:file:extra/d.jar!/rules/D.txt'];
    const equals =
      "(other) => resolver.getResource('classpath:rules/d.txt').equals(resolver.getResource(other))";
    assert.deepEqual(await evaluate(`${quote(others)}.map(${equals})`), [true, false]);
  });

  test('nothing outside a web root exists', async () => {
    const paths = [
      'rules\\a.txt',
      '..\\secret.txt',
      'rules\\..\\..\\secret.txt',
      'C:\\shop\\secret.txt',
      'C:secret.txt',
    ];
    const exists = "(path) => new h.FileSystemResourceLoader('Site').getResource('/' + path).exists()";
    assert.deepEqual(await evaluate(`${quote(paths)}.map(${exists})`), [true, false, false, false, false]);
  });
});

describe('settings', () => {
  app.write({
    'resources/application.yaml': 'db:\r\n  host: yaml\r\n  port: 1\r\n',
    'resources/application-prod.properties': '\uFEFFdb.host=C:\\\\data\r\n',
    'file/one.txt': '',
    'settings.js': `const h = require('haricot');
class Db { host = ''; port = 0; }
h.ConfigurationProperties('db')(Db);
const context = new h.AnnotationContext(Db);
const roots = context.getClassPath().roots.map((root) => root.path).slice(2);
console.log(JSON.stringify({ ...context.getBean(Db), asked: context.getEnvironment().getProperty('db.port'), roots }));`,
  });
  const settings = async (env) => JSON.parse(await windows.node(app, ['settings.js'], env));

  test('come from files with CRLF and a byte-order mark', async () => {
    assert.deepEqual(await settings(), { host: 'yaml', port: 1, asked: '1', roots: [] });
    assert.equal((await settings({ HARICOT_PROFILES_ACTIVE: 'prod' })).host, 'C:\\data');
  });

  for (const name of ['DB_PORT', 'Db_Port']) {
    test(`come from the variable ${name}`, async () => {
      assert.deepEqual(await settings({ [name]: '2' }), { host: 'yaml', port: 2, asked: '2', roots: [] });
    });
  }

  test('HARICOT_CLASSPATH is split at semicolons', async () => {
    const { roots } = await settings({ HARICOT_CLASSPATH: 'C:\\shop\\Site;file;npm:yaml' });
    assert.deepEqual(roots, ['C:\\shop\\Site', 'C:\\shop\\file', 'C:\\shop\\node_modules\\yaml']);
  });
});
