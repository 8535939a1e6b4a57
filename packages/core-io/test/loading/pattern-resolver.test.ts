import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { listFiles, listRoot } from '@haricot/core-io/internal';
import { AntPathMatcher, ClassPath, UrlResource } from 'haricot/core-io';
import { withFolderEntries, writeZip } from '../../../../test-support/archives';
import { tempFolder, writeFiles } from '../../../../test-support/files';
import { failure, inChild, resolverOf, selfNamed, springCases, texts } from '../support/helpers';

describe("Spring's cases", () => {
  interface Root {
    id: string;
    kind: 'dir' | 'jar';
    files: string[];
    dirEntries?: boolean;
    classPath?: string[];
    manifestOnly?: boolean;
  }
  const { classpaths, cases } = springCases<{
    classpaths: Record<string, Root[]>;
    cases: { classpath: string; location: string; expected: [string, string][] }[];
  }>('resources.json');

  function create(roots: Root[]): string[] {
    const folder = tempFolder();
    return roots.flatMap(({ id, kind, files, dirEntries, classPath, manifestOnly }) => {
      const content = selfNamed(files, `${id}:`);
      if (kind === 'dir') return writeFiles(join(folder, id), content);
      if (classPath) content['META-INF/MANIFEST.MF'] = `Class-Path: ${classPath.join('.jar ')}.jar\n`;
      const jar = writeZip(join(folder, `${id}.jar`), dirEntries ? withFolderEntries(content) : content);
      return manifestOnly ? [] : jar;
    });
  }

  test.each(cases)('$location in $classpath', async ({ classpath, location, expected }) => {
    const resolver = resolverOf(...create(classpaths[classpath]!));
    expect(texts(resolver.getResources(location))).toEqual(expected.map((each) => each.join(':')));
    expect(texts(await resolver.getResourcesAsync(location))).toEqual(expected.map((each) => each.join(':')));
  });
});

test.each([
  'a b',
  'c#',
  '100%',
  'a%3Ab',
  '1.0+build',
  '[x] (y)',
  '{a,b}',
  'wow!',
  'größe 資料',
  'why?',
  'two\nlines',
])('%j works in roots, archive names and entry names, and survives a URL', (name) => {
  const files = selfNamed([`${name}/${name}.txt`]);
  const root = writeFiles(join(tempFolder(), name), files);
  const zip = writeZip(join(root, `${name}.zip`), files);
  const found = [
    ...resolverOf(root, zip).getResources('classpath*:*/*.txt'),
    ...resolverOf().getResources(`${pathToFileURL(root)}/**/*.txt`),
  ];
  const expected = Array(3).fill(`${name}/${name}.txt`);
  expect(texts(found)).toEqual(expected);
  expect(texts(found.map((resource) => new UrlResource(resource.getURL().href)))).toEqual(expected);
});

test.each(['\nfirst', '\r', '\u2028', '.\\', '.\\.', '...', '!a'])(
  'a file or folder named %j is listed',
  (name) => {
    const root = tempFolder({ [name]: '', [`in/${name}/x`]: '' });
    expect(listFiles(root)).toEqual([name, `in/${name}/x`].sort());
  },
);

test('a folder that goes during a listing is an error', () => {
  const root = tempFolder({ 'gone/x': '' });
  const skipFolder = (name: string) => (rmSync(join(root, name), { recursive: true }), false);
  expect(() => listFiles(root, { skipFolder })).toThrow(failure('RESOURCE_NOT_FOUND', 'gone'));
});

test('a backslash in the name of a root or a file is literal', () => {
  const root = writeFiles(join(tempFolder(), 'a\\b'), { 'c\\d/e\\f.txt': 'found' });
  expect(texts(resolverOf(root).getResources('**/*.txt'))).toEqual(['found']);
});

describe.each(['folder', 'archive'])('in a root that is of the kind %s', (kind) => {
  const files = selfNamed([
    'a/node_modules/p/node_modules/q/x.json',
    'a/node_modules/p/x.json',
    'a/x.json',
    'ab/x.json',
    'node_modules/r/x.json',
  ]);
  const root =
    kind === 'folder' ? tempFolder(files) : writeZip(join(tempFolder(), 'a.zip'), withFolderEntries(files));

  test.each([
    ['**/x.json', ['a/x.json', 'ab/x.json']],
    ['*/*/x.json', []],
    ['node_modules/**', ['node_modules/r/x.json']],
    ['a*/node_modules/**', ['a/node_modules/p/x.json']],
  ])('%s enters node_modules only by name', (pattern, expected) => {
    expect(texts(resolverOf(root).getResources(pattern))).toEqual(expected);
  });

  test('a listing asks once about each folder, and tells a missing folder from an empty one', () => {
    const [first] = new ClassPath([root]).roots;
    const asked: string[] = [];
    const skipFolder = (name: string, path: string) => asked.push(path) > 0 && name === 'p';
    expect(listRoot(first!, 'a', { skipFolder })).toEqual(['a/x.json']);
    expect(asked).toEqual(['a/node_modules', 'a/node_modules/p']);
    expect(['b', 'a/x.json', '..'].map((folder) => listRoot(first!, folder))).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });
});

describe('links', () => {
  test('are followed, a loop ends, and a file comes once', () => {
    const outside = tempFolder({ 'b.txt': 'b' });
    const root = tempFolder({ 'real/a.txt': 'a' });
    const links = {
      alias: 'real',
      outside,
      'real/up': '..',
      'real/self': 'self',
      'broken.txt': 'none',
      'same.txt': 'real/a.txt',
    };
    for (const [path, target] of Object.entries(links)) symlinkSync(target, join(root, path));
    symlinkSync(root, join(outside, 'back'));
    expect(listFiles(root)).toEqual(['alias/a.txt', 'outside/b.txt', 'real/a.txt', 'same.txt']);
    expect(texts(resolverOf(root).getResources('**/*.txt'))).toEqual(['a', 'b']);
    expect(texts(resolverOf(root).getResources('**/alias/*.txt'))).toEqual(['a']);
  });

  test('between every pair of folders end too', () => {
    const names = [...'abcdefghijkl'];
    const root = tempFolder(selfNamed(names.map((name) => `${name}/x.txt`)));
    for (const from of names) for (const to of names) symlinkSync(`../${to}`, join(root, from, `to-${to}`));
    expect(texts(resolverOf(root).getResources('**')).sort()).toEqual(names.map((name) => `${name}/x.txt`));
  });
});

test('overlapping roots give a file once, and distinct roots each give theirs', () => {
  const folder = tempFolder(selfNamed(['conf/a.txt', 'other/a.txt']));
  mkdirSync(join(folder, 'empty'));
  const resolver = resolverOf(...['other', 'empty', '.', 'conf'].map((path) => join(folder, path)));
  expect(texts(resolver.getResources('classpath*:**/a.txt'))).toEqual(['other/a.txt', 'conf/a.txt']);
});

test('a missing base folder has no matches, and a missing archive is an error', () => {
  const folder = tempFolder();
  expect(resolverOf().getResources(`file:${folder}/none/*`)).toEqual([]);
  expect(() => resolverOf().getResources(`jar:file:${folder}/none.zip!/*`)).toThrow(
    failure('RESOURCE_NOT_FOUND', 'none.zip'),
  );
});

test('another matcher can be set', () => {
  class IgnoringCase extends AntPathMatcher {
    override match = (pattern: string, path: string) => super.match(pattern, path.toLowerCase());
  }
  const resolver = resolverOf(tempFolder({ 'A.TXT': 'a' }));
  expect(resolver.getResources('*.txt')).toEqual([]);
  resolver.setPathMatcher(new IgnoringCase());
  expect(texts(resolver.getResources('*.txt'))).toEqual(['a']);
});

describe('the index of an archive', () => {
  test('is renewed when the archive is replaced', () => {
    const zip = writeZip(join(tempFolder(), 'a.zip'), { 'a.txt': 'old' });
    const warm = resolverOf(zip);
    const [handle] = warm.getResources('*');
    writeZip(zip, { 'a.txt': 'new', 'b.txt': 'added' });
    expect(texts(warm.getResources('*'))).toEqual(['new', 'added']);
    expect(texts(resolverOf(zip).getResources('*'))).toEqual(['new', 'added']);
    expect(handle!.getContentAsString()).toBe('new');
  });

  test('is read once for any number of patterns, unless the cache is cleared or off', async () => {
    const cwd = tempFolder();
    writeZip(join(cwd, 'a.zip'), selfNamed(Array.from({ length: 100 }, (_, i) => `p${i}/a.txt`)));
    const script = `
      const fs = require('fs'), { openSync } = fs;
      let opened = 0;
      fs.openSync = (path, ...rest) => ((opened += String(path).endsWith('a.zip')), openSync(path, ...rest));
      const resolver = new io.PathMatchingResourcePatternResolver(new io.ClassPath(['a.zip']));
      const search = () => {
        for (let i = 0; i < 100; i++) resolver.getResources((i % 2 ? 'classpath*:p' : 'jar:file:a.zip!/p') + i + '/*');
        return opened;
      };
      resolver.getResources('*');
      print([search(), (resolver.clearCache(), resolver.getResources('*'), search()), (resolver.setUseCaches(false), search())]);`;
    expect(await inChild(script, { cwd })).toEqual([1, 2, 102]);
  });
});
