import { execSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { ArchiveResource, ClassPath, HaricotError } from 'haricot/core-io';
import { zipBytes } from '../../../../test-support/archives';
import { tempFolder } from '../../../../test-support/files';
import { failure, resolverOf, selfNamed, texts } from '../support/helpers';

const PATHS = ['conf/a b.txt', 'conf/größe.txt', 'top.txt'];
const SCRIPT = Buffer.from('#!/bin/sh\nexec java -jar "$0"\n');

function saved(bytes: Buffer): string {
  return join(tempFolder({ 'lib.zip': bytes }), 'lib.zip');
}

function packed(command: string, files = selfNamed(PATHS)): Buffer {
  const out = join(tempFolder(), 'out.zip');
  execSync(command, { cwd: tempFolder(files), env: { ...process.env, OUT: out, LC_ALL: 'C.UTF-8' } });
  return readFileSync(out);
}

const contentOf = (bytes: Buffer) => texts(resolverOf(saved(bytes)).getResources('classpath*:**/*.txt'));
const namesIn = (bytes: Buffer) =>
  resolverOf(saved(bytes))
    .getResources('**')
    .map((each) => each.getFilename());
const python = (options: string, open = '') =>
  `python3 -c "import sys, glob, zipfile
with zipfile.ZipFile(sys.argv[1], 'w', ${options}) as z:
  for p in glob.glob('**/*.txt', recursive=True):
    with z.open(p, 'w', ${open}) as f: f.write(open(p, 'rb').read())" "$OUT"`;

describe('archives as tools write them', () => {
  test.each([
    ['jar', 'jar cf "$OUT" .'],
    ['zip', 'zip -qr "$OUT" .'],
    ['zip, stored and without folders', 'zip -qrD0 "$OUT" .'],
    ['zip into a pipe, with data descriptors', 'zip -qr - . | cat > "$OUT"'],
    ['zip with zip64', 'zip -qr -fz "$OUT" .'],
    ['zip with a comment', 'echo a comment | zip -qrz "$OUT" .'],
    ['Python', python('zipfile.ZIP_DEFLATED')],
    ['Python with zip64', python('zipfile.ZIP_DEFLATED', 'force_zip64=True')],
  ])('%s, also behind a shell script or before padding', (_, command) => {
    const bytes = packed(command);
    expect(contentOf(bytes)).toEqual(PATHS);
    expect(contentOf(Buffer.concat([SCRIPT, bytes]))).toEqual(PATHS);
    expect(contentOf(Buffer.concat([bytes, Buffer.alloc(100)]))).toEqual(PATHS);
    expect(contentOf(Buffer.concat([SCRIPT, bytes, Buffer.from('\n')]))).toEqual(PATHS);
  });

  test('a shell script whose length the offsets count', () => {
    expect(
      contentOf(packed('zip -qr "$OUT.0" . && (echo "#!/bin/sh"; cat "$OUT.0") > "$OUT" && zip -qA "$OUT"')),
    ).toEqual(PATHS);
  });

  test('backslashes, dot segments and leading slashes in names', () => {
    const zip = saved(zipBytes({ 'a\\': '', 'a\\1': '1', './a/2': '2', '/a//3': '3', 'b/../a/4': '4' }));
    expect(texts(resolverOf(zip).getResources('a/*'))).toEqual(['1', '2', '3', '4']);
  });

  test('names in code page 437, and in the Unicode field', () => {
    const extra = Buffer.concat([Buffer.from([0x75, 0x70, 8, 0, 1, 0, 0, 0, 0]), Buffer.from('春')]);
    const bytes = zipBytes([
      { name: Buffer.from([0x84]) },
      { name: Buffer.from([0x94, 0xe1]) },
      { name: '_', extra },
    ]);
    expect(namesIn(bytes)).toEqual(['ä', 'öß', '春']);
  });

  test('macOS clutter is left out', () => {
    expect(namesIn(zipBytes({ 'a.txt': '', '__MACOSX/': '', '__MACOSX/._a.txt': '' }))).toEqual(['a.txt']);
  });

  test('of two entries with one name, the later counts', () => {
    expect(
      contentOf(
        zipBytes([
          { name: 'a.txt', content: 'old' },
          { name: 'a.txt', content: 'new' },
        ]),
      ),
    ).toEqual(['new']);
  });

  test('an archive may be empty', () => {
    expect(namesIn(zipBytes({}))).toEqual([]);
  });

  test('the time of an entry', () => {
    expect(new ArchiveResource(saved(zipBytes({ a: '' })), 'a').lastModified()).toBe(
      new Date(2020, 0, 1).getTime(),
    );
  });
});

describe('bad archives', () => {
  const good = zipBytes(selfNamed(PATHS));
  const nested = zipBytes([{ name: 'inner.jar', content: good, stored: true }]);

  test.each([
    ['an empty file', Buffer.alloc(0)],
    ['a web page', Buffer.from('<html>Not found, and long enough to be searched</html>')],
    ['a zip without its end', good.subarray(0, -5)],
    ['a zip without its start', good.subarray(5)],
    ['a zip cut off after an inner zip', nested.subarray(0, -30)],
    ['the same behind a script', Buffer.concat([SCRIPT, nested.subarray(0, -30)])],
    ['a zip with an entry above its root', zipBytes({ 'a/../../evil.js': '' })],
    ['the same with backslashes', zipBytes({ '..\\evil.js': '' })],
  ])('%s is refused by name', (_, bytes) => {
    const zip = saved(bytes);
    expect(() => new ClassPath([zip])).toThrow(failure('INVALID_FORMAT', zip));
    expect(() => resolverOf().getResources(`jar:file:${zip}!/**`)).toThrow(failure('INVALID_FORMAT', zip));
  });

  test('an encrypted archive', () => {
    const zip = saved(packed('zip -qr -P secret "$OUT" .'));
    expect(() => new ClassPath([zip])).toThrow(failure('RESOURCE_UNREADABLE', zip, 'encrypted'));
  });

  test('an unknown compression method', () => {
    const bytes = packed(python('zipfile.ZIP_BZIP2'));
    expect(() => contentOf(bytes)).toThrow(
      failure('RESOURCE_UNREADABLE', 'lib.zip', 'conf/a b.txt', 'method 12'),
    );
  });

  test.each([5, 500_000])('an entry that claims %i bytes and has another size', (size) => {
    const bytes = zipBytes([{ name: 'a.txt', content: 'a'.repeat(100_000), size }]);
    expect(() => contentOf(bytes)).toThrow(failure('INVALID_FORMAT', 'lib.zip', 'a.txt'));
  });

  test('a damaged byte never gives wrong content, nor an error without the name', () => {
    const zip = saved(good);
    fc.assert(
      fc.property(fc.nat(good.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
        // Some file systems go to the disk when a file is overwritten, and not for a new one.
        rmSync(zip);
        writeFileSync(
          zip,
          good.map((byte, i) => (i === at ? byte ^ flip : byte)),
        );
        let contents;
        try {
          contents = texts(resolverOf(zip).getResources('**'));
        } catch (error) {
          return error instanceof HaricotError && error.message.includes(zip);
        }
        return contents.length > 0 && contents.every((content) => PATHS.includes(content));
      }),
      { seed: 2, numRuns: 1000 },
    );
  });
});
