import { createReadStream, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { readText, resourceExists, runAsync, runSync } from '@haricot/core-io/internal';
import {
  ArchiveResource,
  BufferResource,
  FileSystemResource,
  Resource,
  StreamResource,
  UrlResource,
} from 'haricot/core-io';
import { writeZip } from '../../../../test-support/archives';
import { tempFolder } from '../../../../test-support/files';
import { failure } from '../support/helpers';

describe('text', () => {
  const utf16 = Buffer.from('\ufeff€ä', 'utf16le');

  test.each([
    ['UTF-8', Buffer.from('€ä'), undefined],
    ['UTF-8 with a mark', Buffer.from('\ufeff€ä'), undefined],
    ['UTF-16LE', utf16, undefined],
    ['UTF-16BE', Buffer.from(utf16).swap16(), undefined],
    ['windows-1252', Buffer.from([0x80, 0xe4]), undefined],
    ['a named encoding', Buffer.from([0xa4, 0xe4]), 'iso-8859-15'],
    ["Buffer's name for an encoding", utf16.subarray(2), 'utf16le'],
    ['a mark that contradicts the named encoding', utf16, 'utf8'],
  ])('decodes %s', (_, bytes, encoding) => {
    expect(new BufferResource(bytes).getContentAsString(encoding)).toBe('€ä');
  });

  test.each([
    [[0xe4], 'utf-8', failure('INVALID_FORMAT', 'my text', 'utf-8')],
    [[0xff, 0xfe, 0x41], undefined, failure('INVALID_FORMAT', 'my text', 'utf-16le')],
    [[0xff, 0xfe, 0, 0, 0x41, 0, 0, 0], undefined, failure('INVALID_FORMAT', 'UTF-32')],
    [[0x41], 'klingon', failure('INVALID_VALUE', 'klingon')],
  ])('refuses %j as %s', (bytes, encoding, error) => {
    expect(() => new BufferResource(Buffer.from(bytes), 'my text').getContentAsString(encoding)).toThrow(
      error,
    );
  });
});

describe('a file', () => {
  test('can be created and replaced', async () => {
    const resource = new FileSystemResource(join(tempFolder(), 'out.txt'));
    for (const content of ['the first', 'second']) {
      expect(resource.isWritable()).toBe(true);
      await pipeline([content], resource.getOutputStream());
      expect(readFileSync(resource.getFile(), 'utf8')).toBe(content);
    }
  });

  test('cannot be written without its folder', () => {
    const resource = new FileSystemResource(join(tempFolder(), 'none/out.txt'));
    expect(resource.isWritable()).toBe(false);
    expect(() => resource.getOutputStream()).toThrow(
      failure('RESOURCE_NOT_FOUND', 'Cannot write', 'out.txt'),
    );
  });
});

describe('a stream', () => {
  test('is read once', async () => {
    const resource = new StreamResource(Readable.from(['a', 'b']), 'the upload');
    expect(() => resource.contentLength()).toThrow(failure('RESOURCE_UNREADABLE', 'the upload'));
    expect(await resource.getContentAsStringAsync()).toBe('ab');
    expect(resource.isReadable()).toBe(false);
    await expect(resource.getContentAsStringAsync()).rejects.toEqual(failure('ILLEGAL_STATE', 'the upload'));
  });

  test('that failed before it was read tells its reader', async () => {
    const stream = new PassThrough();
    const resource = new StreamResource(stream);
    await new Promise((resolve) => stream.destroy(new Error('cable cut')).on('close', resolve));
    await expect(resource.getContentAsBufferAsync()).rejects.toEqual(
      failure('RESOURCE_UNREADABLE', 'cable cut'),
    );
  });
});

test.each([
  ['gopher://host.invalid/a', 'must begin with'],
  ['jar:file:///a.zip', '!/entry'],
  ['data:text/plain', 'comma'],
  ['data:;base64,***', 'base64'],
  ['http://', 'malformed'],
])('the URL %s is refused', (url, reason) => {
  expect(() => new UrlResource(url)).toThrow(failure('INVALID_VALUE', reason));
});

describe('reading for the other packages', () => {
  test('checks the size first', async () => {
    const folder = tempFolder({ huge: '' });
    truncateSync(join(folder, 'huge'), 3 * 2 ** 30);
    const endless = new Readable({ read: () => endless.push('more') });
    const zip = writeZip(join(folder, 'a.zip'), [{ name: 'a', content: 'x', size: 2 ** 20 }]);
    for (const resource of [
      new FileSystemResource('huge', folder),
      new ArchiveResource(zip, 'a'),
      new StreamResource(endless),
    ]) {
      await expect(runAsync(readText(resource, { maxBytes: 100 }))).rejects.toEqual(
        failure('LIMIT_EXCEEDED', resource.getDescription()),
      );
    }
  });

  test("finds out whether a user's stream exists without reading it all", async () => {
    class Piped extends Resource {
      constructor(readonly getInputStream: () => Readable) {
        super();
      }
      getDescription = () => 'a pipe';
    }
    const endless = new Readable({ read: () => endless.push('more') });
    expect(await runAsync(resourceExists(new Piped(() => endless)))).toBe(true);
    expect(
      await runAsync(resourceExists(new Piped(() => createReadStream(join(tempFolder(), 'none'))))),
    ).toBe(false);
  });

  test("uses a subclass's own methods", async () => {
    class Vault extends Resource {
      getDescription = () => 'the vault';
      getInputStream = () => Readable.from(['from the stream']);
      override exists = () => false;
      override existsAsync = async () => true;
      override getContentAsBuffer = () => Buffer.from('sync');
      override getContentAsBufferAsync = async () => Buffer.from('async');
    }
    const vault = new Vault();
    expect([runSync(resourceExists(vault), ''), await runAsync(resourceExists(vault))]).toEqual([
      false,
      true,
    ]);
    expect([runSync(readText(vault), ''), await runAsync(readText(vault))]).toEqual(['sync', 'async']);
    expect(() => runSync(readText(vault, { maxBytes: 3 }), '')).toThrow(
      failure('LIMIT_EXCEEDED', 'the vault'),
    );
  });
});
