import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ClassPath, FileSystemResourceLoader, PathMatchingResourcePatternResolver } from 'haricot/core-io';
import { writeZip, zipBytes } from '../../../../test-support/archives';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';
import { failure, resolverOf, selfNamed, texts } from '../support/helpers';

// Other systems refuse such names.
(process.platform === 'linux' ? describe : describe.skip)('a name that is not UTF-8', () => {
  const latin1 = (folder: string, path: string) =>
    Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(path, 'latin1')]);
  const warnings: unknown[] = [];
  beforeEach(() => {
    warnings.length = 0;
    jest.spyOn(process, 'emitWarning').mockImplementation((text) => void warnings.push(text));
  });
  afterEach(() => jest.restoreAllMocks());

  test.each(['classpath*:', 'file:TOP/'])(
    'is left out of %s, with one warning if it could match',
    (prefix) => {
      const top = tempFolder(selfNamed(['a.txt', 'b\uFFFD.txt']));
      mkdirSync(latin1(top, 'café'));
      for (const name of ['bé.txt', 'é.png']) writeFileSync(latin1(top, name), 'lost');
      const find = (pattern: string) =>
        texts(resolverOf(top).getResources(prefix.replace('TOP', top) + pattern));
      expect(find('a*.txt')).toEqual(['a.txt']);
      expect(warnings).toEqual([]);
      expect(find('**/*.txt')).toEqual(['a.txt', 'b\uFFFD.txt']);
      find('**/*.txt');
      expect(warnings.sort()).toEqual(
        ['b\uFFFD.txt', 'caf\uFFFD'].map((name) =>
          expect.stringContaining(`${top}/${name}: its name is not UTF-8`),
        ),
      );
    },
  );

  test('is reached through a link', () => {
    const [top, other] = [tempFolder(), tempFolder({ 'b.txt': 'b' })];
    mkdirSync(latin1(top, 'é'));
    writeFileSync(latin1(top, 'é/a.txt'), 'a');
    symlinkSync(other, latin1(top, 'é/on'));
    symlinkSync(latin1(top, 'é'), join(top, 'link'));
    expect(texts(resolverOf(top).getResources('**/*.txt'))).toEqual(['a', 'b']);
  });

  test('is left out of a folder of archives, with a warning', () => {
    const top = tempFolder();
    const good = writeZip(join(top, 'a.zip'), { a: '' });
    writeFileSync(latin1(top, 'é.zip'), zipBytes({ b: '' }));
    expect(new ClassPath([`${top}/*`]).roots).toEqual([{ kind: 'archive', path: good }]);
    expect(warnings).toEqual([expect.stringContaining(`${top}/\uFFFD.zip`)]);
  });
});

describe.each(['classpath', 'file system'])('a prefix, on the %s', (kind) => {
  const top = tempFolder(selfNamed(['a.txt', 'at:noon/b.txt', 'log:1.txt']));
  const loader = new FileSystemResourceLoader(top, new ClassPath([top]));
  const resolver = kind === 'classpath' ? resolverOf(top) : new PathMatchingResourcePatternResolver(loader);

  test.each([
    'classpth*:*.txt',
    'classpth:**/*.txt',
    'classpth:a.txt',
    'Classpath*:a.txt',
    'file*:*',
    's3://b/*',
    ' classpath:*',
  ])('that is unknown is an error: %s', async (pattern) => {
    const error = failure('INVALID_VALUE', `unknown prefix "${pattern.split(':')[0]}:"`);
    expect(() => resolver.getResources(pattern)).toThrow(error);
    await expect(resolver.getResourcesAsync(pattern)).rejects.toEqual(error);
  });

  test('is not any name with a colon', () => {
    expect(texts(resolver.getResources('at:noon/*.txt'))).toEqual(['at:noon/b.txt']);
    expect(texts(resolver.getResources('log*:1.txt'))).toEqual(['log:1.txt']);
    for (const pattern of ['at:noon/*.xml', './no:such/*', 'classpath*:no:such/*', 'C:/none/*']) {
      expect(resolver.getResources(pattern)).toEqual([]);
    }
  });

  test('is refused without its password', () => {
    expect(thrownBy(() => resolver.getResources('sftp://ann:hunter2@host.invalid/*')).message).toContain(
      'ann:***@',
    );
  });
});

test("a protocol resolver's prefix may match nothing", () => {
  const loader = new FileSystemResourceLoader(tempFolder());
  loader.addProtocolResolver((location) =>
    location.startsWith('conf:') ? loader.getResource(`none/${location.slice(5)}`) : undefined,
  );
  expect(new PathMatchingResourcePatternResolver(loader).getResources('conf:*.txt')).toEqual([]);
});
