import { chmodSync, rmSync, symlinkSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ClassPath, ClassPathResource } from 'haricot/core-io';
import { writeZip, zipBytes } from '../../../../test-support/archives';
import { tempFolder } from '../../../../test-support/files';
import { builtCoreIo, failure, inChild, resolverOf } from '../support/helpers';

const EMPTY = zipBytes({});
const launcher = (classPath: string) => ({
  'META-INF/MANIFEST.MF': `Manifest-Version: 1.0\r\nClass-Path: ${classPath}\r\n\r\n`,
});
const rootsOf = (folder: string, ...entries: string[]) =>
  new ClassPath(entries.map((entry) => `${folder}/${entry}`)).roots.map((root) =>
    relative(folder, root.path),
  );

describe('entries', () => {
  test('are folders and archives, from the working directory', () => {
    const folder = tempFolder({ 'lib.jar': EMPTY });
    expect(new ClassPath([relative('.', folder), pathToFileURL(join(folder, 'lib.jar')).href]).roots).toEqual(
      [
        { kind: 'folder', path: folder },
        { kind: 'archive', path: join(folder, 'lib.jar') },
      ],
    );
  });

  test('folder/* means its archives, sorted', () => {
    const folder = tempFolder({
      'p/b.zip': EMPTY,
      'p/a.JAR': EMPTY,
      'p/._b.zip': 'x',
      'p/notes.txt': '',
      'p/old/c.zip': EMPTY,
    });
    expect(rootsOf(folder, 'p/*')).toEqual(['p/a.JAR', 'p/b.zip']);
    expect(rootsOf(folder, 'p\\old\\*', '*')).toEqual(['p/old/c.zip']);
  });

  test('each real path counts once', () => {
    const folder = tempFolder({ 'a/x': '', 'b/x': '' });
    symlinkSync('a', join(folder, 'link'));
    expect(rootsOf(folder, 'link', 'b', 'a/', 'b/../a')).toEqual(['a', 'b']);
  });

  test.each(['none', 'none.zip', 'none/*', 'npm:not-installed-here', 'npm:', 'npm:..'])(
    '%s is missing, and says so',
    (entry) => {
      expect(() => new ClassPath([entry])).toThrow(failure('RESOURCE_NOT_FOUND', `"${entry}"`));
    },
  );

  test.each([['dist'], [['']], [[undefined]]])('%j is no classpath', (entries) => {
    expect(() => new ClassPath(entries as never)).toThrow(failure('INVALID_VALUE', 'classpath'));
  });

  test('npm: looks from the working directory, then from the main module, whatever the package exports', () => {
    const hidden = '{ "exports": {} }';
    const cwd = tempFolder({ 'node_modules/both/package.json': hidden });
    const app = tempFolder({
      'node_modules/both/package.json': hidden,
      'node_modules/@acme/mail/package.json': hidden,
      'node_modules/@acme/mail/templates/a.txt': '',
      'bin/main.js': `const { ClassPath } = require(${JSON.stringify(builtCoreIo)});
        for (const root of new ClassPath(['npm:both', 'npm:@acme/mail/templates']).roots) console.log(root.path);`,
    });
    expect(execFileSync(process.execPath, [join(app, 'bin/main.js')], { cwd, encoding: 'utf8' })).toBe(
      `${cwd}/node_modules/both\n${app}/node_modules/@acme/mail/templates\n`,
    );
  });
});

describe("a manifest's Class-Path", () => {
  test('may be relative, absolute or a URL, with missing entries and cycles', () => {
    const folder = tempFolder({
      'lib/a b.jar': zipBytes(launcher('../main.jar deep.jar')),
      'lib/deep.jar': EMPTY,
      '100%.jar': EMPTY,
      'ü #1.jar': EMPTY,
      'a%3Ab+c.jar': EMPTY,
      'classes/x': '',
    });
    const entries = `lib/a%20b.jar none.jar ${folder}/100%.jar  ${pathToFileURL(join(folder, 'ü #1.jar'))} a%3Ab+c.jar file:classes/ main.jar`;
    writeZip(join(folder, 'main.jar'), launcher(entries));
    expect(rootsOf(folder, 'main.jar', 'lib/deep.jar')).toEqual([
      'main.jar',
      'lib/a b.jar',
      'lib/deep.jar',
      '100%.jar',
      'ü #1.jar',
      'a%3Ab+c.jar',
      'classes',
    ]);
  });

  test('is read as jar wraps it', () => {
    const names = Array.from({ length: 12 }, (_, i) => `library-${i}.jar`);
    const cwd = tempFolder(Object.fromEntries(names.map((name) => [name, EMPTY])));
    const manifest = tempFolder({
      'm.txt': `Class-Path: ${names.map((name) => join(cwd, name)).join('\n  ')}\n`,
    });
    execFileSync('jar', ['cfm', 'main.jar', join(manifest, 'm.txt')], { cwd });
    expect(rootsOf(cwd, 'main.jar')).toEqual(['main.jar', ...names]);
  });

  test.each([
    ['a wrap inside a character', Buffer.from('Class-Path: \xc3\r\n \xbc.jar\r\n', 'latin1'), ['ü.jar']],
    ['a byte-order mark and lower case', '\ufeffclass-path: ü.jar', ['ü.jar']],
    ['UTF-16', Buffer.from('\ufeffClass-Path: ü\r\n .jar\r\n', 'utf16le'), ['ü.jar']],
    ['the attribute in a later section', 'A: b\n\nName: x\nClass-Path: ü.jar\n', []],
  ])('with %s', (_, manifest, expected) => {
    const folder = tempFolder({ 'ü.jar': EMPTY, 'main.jar': zipBytes({ 'META-INF/MANIFEST.MF': manifest }) });
    expect(rootsOf(folder, 'main.jar').slice(1)).toEqual(expected);
  });

  test('that names a damaged archive is an error', () => {
    const folder = tempFolder({ 'bad.jar': 'no zip', 'main.jar': zipBytes(launcher('bad.jar')) });
    expect(() => rootsOf(folder, 'main.jar')).toThrow(failure('INVALID_FORMAT', 'bad.jar'));
  });
});

describe('a classpath resource', () => {
  test('that is missing lists the roots', () => {
    const roots = [tempFolder(), writeZip(join(tempFolder(), 'a.zip'), {})];
    expect(() => new ClassPathResource('a.txt', new ClassPath(roots)).getContentAsString()).toThrow(
      failure('RESOURCE_NOT_FOUND', 'a.txt', ...roots),
    );
  });

  test('is not hidden by a folder, and has neighbours in other roots', () => {
    const classPath = new ClassPath([
      tempFolder({ 'a/x': '', b: 'first b' }),
      tempFolder({ a: 'file', b: 'second b' }),
    ]);
    const resource = new ClassPathResource('a', classPath);
    expect([resource.getContentAsString(), resource.createRelative('b').getContentAsString()]).toEqual([
      'file',
      'first b',
    ]);
  });
});

test('a root that has been removed is an error', () => {
  for (const root of [tempFolder(), writeZip(join(tempFolder(), 'a.zip'), {})]) {
    const resolver = resolverOf(root);
    rmSync(root, { recursive: true });
    expect(() => resolver.getResources('**')).toThrow(failure('RESOURCE_NOT_FOUND', root));
  }
});

test('what may not be read is an error, unless the pattern has no need of it', async () => {
  const cwd = tempFolder({
    'closed/a.txt': '',
    'closed.zip': EMPTY,
    'open/a.txt': '',
    'open/closed/b.txt': '',
    'secret.txt': '',
  });
  const closed = ['closed', 'closed.zip', 'open/closed', 'secret.txt'].map((path) => join(cwd, path));
  chmodSync(cwd, 0o755);
  for (const path of closed) chmodSync(path, 0);
  const script = `
    const resolver = new io.PathMatchingResourcePatternResolver(new io.ClassPath(['open']));
    resolver.getResources('*'); // Loads fast-glob, which the other user may not be able to read.
    if (process.getuid() === 0) process.setuid(65534);
    const attempt = (action) => { try { return action(); } catch (error) { return { ...error, message: error.message }; } };
    print([
      () => new io.ClassPath(['closed']),
      () => new io.ClassPath(['closed.zip']),
      () => resolver.getResources('**/*.txt'),
      () => new io.FileSystemResource('secret.txt').getContentAsString(),
      () => new io.FileSystemResource('secret.txt').isReadable(),
      () => resolver.getResources('*').length,
    ].map(attempt));`;
  const results = await inChild(script, { cwd }).finally(() =>
    closed.forEach((path) => chmodSync(path, 0o700)),
  );
  expect(results).toEqual([
    ...closed.map((path) => failure('RESOURCE_UNREADABLE', path, 'EACCES')),
    false,
    1,
  ]);
});

test('importing the package loads no dependency', async () => {
  expect(
    await inChild(`print(Object.keys(require.cache).filter((file) => file.includes('node_modules')))`),
  ).toEqual([]);
});
