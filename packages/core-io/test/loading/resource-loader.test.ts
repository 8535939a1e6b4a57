import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import {
  BufferResource,
  ClassPath,
  DefaultResourceLoader,
  FileSystemResource,
  FileSystemResourceLoader,
  PathMatchingResourcePatternResolver,
} from 'haricot/core-io';
import { writeZip } from '../../../../test-support/archives';
import { tempFolder } from '../../../../test-support/files';
import { failure, selfNamed, texts } from '../support/helpers';

const folder = tempFolder(
  selfNamed(['secret.txt', 'www/index.txt', 'www/css/a.txt', 'www-old/a.txt', 'cp/index.txt']),
);
const classPath = new ClassPath([join(folder, 'cp')]);

describe('DefaultResourceLoader', () => {
  test.each([
    ['index.txt', 'cp/index.txt'],
    ['/index.txt', 'cp/index.txt'],
    ['classpath:\\x\\..\\index.txt', 'cp/index.txt'],
    [`file:${folder}/secret.txt`, 'secret.txt'],
    [`FILE://localhost${folder}/secret.txt`, 'secret.txt'],
    [`file:${relative('.', folder)}\\www\\index.txt`, 'www/index.txt'],
    ['data:,inline', 'inline'],
  ])('reads a location (%#)', (location, content) => {
    expect(new DefaultResourceLoader(classPath).getResource(location).getContentAsString()).toBe(content);
  });

  test('a drive letter is not a protocol', () => {
    const loader = new DefaultResourceLoader(new ClassPath([tempFolder({ 'C:/app/a.txt': 'a' })]));
    expect(loader.getResource('C:\\app\\a.txt').getContentAsString()).toBe('a');
    expect(texts(new PathMatchingResourcePatternResolver(loader).getResources('C:\\app\\*.txt'))).toEqual([
      'a',
    ]);
  });

  test('asks protocol resolvers first, in order, and for the base of a pattern too', () => {
    const loader = new DefaultResourceLoader(classPath);
    loader.addProtocolResolver((location) =>
      location === 'classpath:index.txt' ? new BufferResource('mine') : null,
    );
    loader.addProtocolResolver((location) =>
      location.startsWith('web:')
        ? new FileSystemResource(location.slice(4), join(folder, 'www'))
        : undefined,
    );
    const resolver = new PathMatchingResourcePatternResolver(loader);
    expect(
      texts(['classpath:index.txt', 'index.txt', 'web:*.txt'].flatMap((each) => resolver.getResources(each))),
    ).toEqual(['mine', 'cp/index.txt', 'www/index.txt']);
  });

  test('the classpath is the working directory by default', () => {
    expect(new DefaultResourceLoader().getClassPath().roots).toEqual([
      { kind: 'folder', path: process.cwd() },
    ]);
  });

  test('misuse is named', () => {
    expect(() => new DefaultResourceLoader().getResource('classpath*:a')).toThrow(
      failure('INVALID_VALUE', 'getResources'),
    );
    expect(() => new DefaultResourceLoader().getResource(undefined as never)).toThrow(
      failure('INVALID_VALUE', 'location'),
    );
    expect(() => new PathMatchingResourcePatternResolver(['dist'] as never)).toThrow(
      failure('INVALID_VALUE', 'new ClassPath'),
    );
  });

  test('a subclass may know its classpath late, and give paths another meaning', () => {
    class Late extends DefaultResourceLoader {
      current?: ClassPath;
      override getClassPath = () => this.current!;
      protected override getResourceByPath = (path: string) =>
        new FileSystemResource(`${folder}/www/${path}`);
    }
    const loader = new Late();
    const resolver = new PathMatchingResourcePatternResolver(loader);
    loader.current = classPath;
    expect(texts(resolver.getResources('classpath*:*.txt'))).toEqual(['cp/index.txt']);
    expect(texts(resolver.getResources('**/*.txt'))).toEqual(['www/css/a.txt', 'www/index.txt']);
  });
});

describe.each([
  ['a web root', new FileSystemResourceLoader(join(folder, 'www'))],
  ['a classpath folder', new DefaultResourceLoader(new ClassPath([join(folder, 'www')]))],
  [
    'a classpath archive',
    new DefaultResourceLoader(
      new ClassPath([writeZip(join(folder, 'www.zip'), selfNamed(['index.txt', 'css/a.txt'], 'www/'))]),
    ),
  ],
])('%s', (_, loader) => {
  const resolver = new PathMatchingResourcePatternResolver(loader);

  test('serves what is inside', () => {
    expect(loader.getResource('/css/../index.txt').getContentAsString()).toBe('www/index.txt');
    expect(loader.getResource('').createRelative('css/').createRelative('a.txt').getContentAsString()).toBe(
      'www/css/a.txt',
    );
    expect(texts(resolver.getResources('/*/../**/*.txt'))).toEqual(['www/css/a.txt', 'www/index.txt']);
  });

  test.each([
    '../secret.txt',
    '/../secret.txt',
    '..\\secret.txt',
    'css/../../secret.txt',
    '../www-old/a.txt',
    '../www/index.txt',
    '%2e%2e/secret.txt',
    'index.txt\0',
    join(folder, 'secret.txt'),
  ])('has nothing at a path that leaves it (%#)', (path) => {
    const [found] = resolver.getResources('index.*');
    for (const resource of [
      loader.getResource(path),
      loader.getResource('index.txt').createRelative(path),
      found!.createRelative(path),
    ]) {
      expect(resource.exists()).toBe(false);
      expect(() => resource.getContentAsString()).toThrow(failure('RESOURCE_NOT_FOUND'));
    }
  });

  test.each(['../*.txt', '*/../../*.txt', '**/../../secret.txt', '{..,x}/*.txt'])(
    'has no match for %s',
    (pattern) => {
      expect(resolver.getResources(pattern)).toEqual([]);
    },
  );
});

test('nothing is written outside a base, nor is a path there given out', () => {
  const outside = new FileSystemResource('../new.txt', join(folder, 'www'));
  expect(() => outside.getOutputStream()).toThrow(failure('RESOURCE_NOT_FOUND', 'outside the base'));
  expect(() => outside.getFile()).toThrow(failure('RESOURCE_NOT_FOUND', 'outside the base'));
  expect([outside.isWritable(), existsSync(join(folder, 'new.txt'))]).toEqual([false, false]);
});
