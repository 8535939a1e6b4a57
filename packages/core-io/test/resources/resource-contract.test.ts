import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import {
  ArchiveResource,
  BufferResource,
  ClassPath,
  ClassPathResource,
  FileSystemResource,
  Resource,
  StreamResource,
  UrlResource,
} from 'haricot/core-io';
import { writeZip } from '../../../../test-support/archives';
import { tempFolder } from '../../../../test-support/files';
import { failure } from '../support/helpers';
import { ftpServer, httpServer } from '../support/servers';

const TEXT = 'größe €\n';
const BYTES = Buffer.from(TEXT);
const files: Record<string, string> = {
  'docs/a.txt': TEXT,
  'docs/b #1 100%.txt': 'sibling',
  'top.txt': 'top',
  'docs/empty': '',
};
const folder = tempFolder(files);
const zip = writeZip(join(tempFolder(), 'lib.zip'), files);
let http: string;
let ftp: string;

beforeAll(async () => {
  ftp = await ftpServer(files);
  http = await httpServer((request, response) => {
    const content = files[decodeURIComponent(request.url!.slice(1))];
    const headers = { 'last-modified': 'Wed, 01 Jan 2020 00:00:00 GMT' };
    response.writeHead(content === undefined ? 404 : 200, headers).end(content);
  });
});

class OwnAsyncKind extends Resource {
  getDescription = () => 'my kind';
  getInputStream = () => Readable.from([BYTES]);
}

class OwnSyncKind extends OwnAsyncKind {
  override getContentAsBuffer() {
    return Buffer.from(BYTES);
  }
}

interface Kind {
  name: string;
  at(path: string): Resource;
  waits?: boolean;
  isFile?: boolean;
  isOpen?: boolean;
}

const located: Kind[] = [
  { name: 'a file', at: (path) => new FileSystemResource(join(folder, path)), isFile: true },
  { name: 'a file under a base', at: (path) => new FileSystemResource(path, folder), isFile: true },
  {
    name: 'a classpath folder',
    at: (path) => new ClassPathResource(path, new ClassPath([folder])),
    isFile: true,
  },
  { name: 'a classpath archive', at: (path) => new ClassPathResource(path, new ClassPath([zip])) },
  { name: 'an archive entry', at: (path) => new ArchiveResource(zip, path) },
  { name: 'file:', at: (path) => new UrlResource(pathToFileURL(join(folder, path))), isFile: true },
  { name: 'jar:', at: (path) => new UrlResource(`jar:${pathToFileURL(zip)}!/${path}`) },
  { name: 'http:', at: (path) => new UrlResource(`${http}/${path}`), waits: true },
  { name: 'ftp:', at: (path) => new UrlResource(`${ftp}/${path}`), waits: true },
];
const unlocated: Kind[] = [
  { name: 'data:', at: () => new UrlResource(`data:text/plain,${encodeURIComponent(TEXT)}`) },
  { name: 'data: in base64', at: () => new UrlResource(`data:;base64,${BYTES.toString('base64')}`) },
  { name: 'a buffer', at: () => new BufferResource(BYTES) },
  { name: 'a stream', at: () => new StreamResource(Readable.from([TEXT])), waits: true, isOpen: true },
  { name: "a user's kind with a stream", at: () => new OwnAsyncKind(), waits: true },
  { name: "a user's kind with a buffer", at: () => new OwnSyncKind() },
];
const kinds = [...located, ...unlocated];

describe.each(kinds)('$name', ({ at, isFile = false, isOpen = false }) => {
  test('exists and gives its content in every form', async () => {
    expect(await at('docs/a.txt').existsAsync()).toBe(true);
    expect(await at('docs/a.txt').isReadableAsync()).toBe(true);
    expect(await at('docs/a.txt').getContentAsBufferAsync()).toEqual(BYTES);
    expect(await at('docs/a.txt').getContentAsStringAsync()).toBe(TEXT);
    expect(await buffer(await at('docs/a.txt').getInputStreamAsync())).toEqual(BYTES);
  });

  test('says what it is', () => {
    const resource = at('docs/a.txt');
    expect([resource.isFile(), resource.isOpen()]).toEqual([isFile, isOpen]);
    expect(String(resource)).toBe(resource.getDescription());
    expect([
      resource.equals(resource),
      resource.equals(new BufferResource('x')),
      resource.equals(null),
    ]).toEqual([true, false, false]);
  });
});

test.each(kinds.filter((kind) => !kind.isOpen))(
  '$name can be read again, whatever a reader did',
  async ({ at }) => {
    const resource = at('docs/a.txt');
    (await resource.getContentAsBufferAsync()).fill(0);
    (await resource.getInputStreamAsync()).destroy();
    expect(await resource.contentLengthAsync()).toBe(BYTES.length);
    expect(await resource.getContentAsStringAsync()).toBe(TEXT);
  },
);

test.each(kinds.filter((kind) => !kind.waits))('$name works synchronously', async ({ at }) => {
  const resource = at('docs/a.txt');
  expect([resource.exists(), resource.isReadable(), resource.contentLength()]).toEqual([
    true,
    true,
    BYTES.length,
  ]);
  expect([resource.getContentAsBuffer(), resource.getContentAsString()]).toEqual([BYTES, TEXT]);
  expect(resource.lastModified()).toBe(await resource.lastModifiedAsync());
  expect(await buffer(resource.getInputStream())).toEqual(BYTES);
});

test.each(kinds.filter((kind) => kind.waits))(
  '$name names the async twin, and is still unread',
  async ({ at }) => {
    const resource = at('docs/a.txt');
    expect(() => resource.getContentAsString()).toThrow(
      failure('ASYNC_REQUIRED', resource.getDescription(), 'getContentAsStringAsync'),
    );
    expect(await resource.getContentAsStringAsync()).toBe(TEXT);
  },
);

test.each(kinds.filter((kind) => !kind.isFile))('$name has no path', ({ at }) => {
  expect(() => at('docs/a.txt').getFile()).toThrow(failure('RESOURCE_NOT_FOUND', 'not in the file system'));
});

test.each(kinds.filter((kind) => kind.isFile))('$name has a path', ({ at }) => {
  expect(at('docs/a.txt').getFile()).toBe(join(folder, 'docs/a.txt'));
});

test.each(unlocated)('$name has no name and no neighbours', ({ at }) => {
  expect(at('').getFilename()).toBeUndefined();
  expect(() => at('').createRelative('b')).toThrow(failure('RESOURCE_NOT_FOUND', 'no location'));
});

describe.each(located)('$name, having a location,', ({ at }) => {
  test('has a name, a time and a URL that leads back', async () => {
    const resource = at('docs/a.txt').createRelative('b #1 100%.txt');
    expect(resource.getFilename()).toBe('b #1 100%.txt');
    expect(await resource.lastModifiedAsync()).toBeGreaterThan(Date.UTC(2019, 0));
    const again = new UrlResource(resource.getURL());
    expect(await again.getContentAsStringAsync()).toBe('sibling');
    expect([again.equals(resource), resource.equals(again), resource.equals(at('docs/a.txt'))]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test.each([
    ['docs/a.txt', '../top.txt', 'top'],
    ['docs/a.txt', '..\\top.txt', 'top'],
    ['docs/a.txt', '/empty', ''],
    ['docs/', 'a.txt', TEXT],
  ])('goes from %j to %j', async (from, path, content) => {
    expect(await at(from).createRelative(path).getContentAsStringAsync()).toBe(content);
  });

  test('may point at nothing', async () => {
    const missing = at('docs/none.txt');
    expect([await missing.existsAsync(), await missing.isReadableAsync()]).toEqual([false, false]);
    for (const read of [
      'getContentAsBufferAsync',
      'getInputStreamAsync',
      'contentLengthAsync',
      'lastModifiedAsync',
    ] as const) {
      await expect(missing[read]()).rejects.toEqual(failure('RESOURCE_NOT_FOUND', 'none.txt'));
    }
  });
});

test.each(located.filter((kind) => !kind.waits))('as $name, a folder exists and cannot be read', ({ at }) => {
  expect([at('docs').exists(), at('docs').isReadable()]).toEqual([true, false]);
  expect(() => at('docs').getContentAsBuffer()).toThrow(failure('RESOURCE_UNREADABLE', 'docs', 'folder'));
});
