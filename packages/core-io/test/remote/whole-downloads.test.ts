import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { UrlResource } from 'haricot/core-io';
import { failure } from '../support/helpers';
import { ftpServer, httpServer, listen } from '../support/servers';

const CONTENT = Array.from({ length: 20_000 }, (_, i) => `k${i}=${i * 7919}`).join('\n');
const OK = 'HTTP/1.1 200 OK\r\nConnection: close\r\n';

const read = (url: string, timeout?: number) => new UrlResource(url, { timeout }).getContentAsStringAsync();
const join = (...parts: (string | Buffer)[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));

async function rawServer(answer: (socket: Socket) => unknown): Promise<string> {
  return `http://127.0.0.1:${await listen(createServer((socket) => socket.once('data', () => answer(socket))))}/a`;
}
const sending = (...parts: (string | Buffer)[]) => rawServer((socket) => socket.end(join(...parts)));

const FRAMINGS: Record<string, (body: Buffer) => [header: string, framed: Buffer]> = {
  'a length': (body) => [`Content-Length: ${body.length}\r\n`, body],
  chunks: (body) => [
    'Transfer-Encoding: chunked\r\n',
    join(`${body.length.toString(16)}\r\n`, body, '\r\n0\r\n\r\n'),
  ],
  'no framing': (body) => ['', body],
};

describe.each<[string, Buffer]>([
  ['identity', Buffer.from(CONTENT)],
  ['gzip', gzipSync(CONTENT)],
  ['deflate', deflateSync(CONTENT)],
  ['Deflate', deflateRawSync(CONTENT)],
  ['br', brotliCompressSync(CONTENT)],
  ['deflate, x-gzip', gzipSync(deflateSync(CONTENT))],
])('a body in %s', (coding, body) => {
  test.each(Object.keys(FRAMINGS))('with %s is whole or an error', async (framing) => {
    const served = (content: Buffer, end?: number) => {
      const [header, framed] = FRAMINGS[framing]!(content);
      return sending(OK, `Content-Encoding: ${coding}\r\n${header}\r\n`, framed.subarray(0, end));
    };
    expect(await read(await served(body))).toBe(CONTENT);
    const cuts = [];
    if (coding !== 'identity' || framing !== 'no framing')
      cuts.push(...[0, 9, 5000, -5].map((end) => served(body, end)));
    if (coding !== 'identity') cuts.push(served(body.subarray(0, -1)));
    for (const url of await Promise.all(cuts)) {
      await expect(read(url)).rejects.toEqual(failure('RESOURCE_UNREADABLE', url, 'cut off'));
    }
  });
});

test('a connection that is reset ends no body', async () => {
  let connection!: Socket;
  const url = await rawServer((socket) => (connection = socket).write(`${OK}\r\nhalf`));
  const stream = await new UrlResource(url).getInputStreamAsync();
  await once(stream, 'readable');
  connection.resetAndDestroy();
  await expect(text(stream)).rejects.toEqual(failure('RESOURCE_UNREADABLE', 'cut off'));
});

test('a part is not the content', async () => {
  const part = (of: number) => sending(`HTTP/1.1 206 Partial\r\nContent-Range: bytes 0-3/${of}\r\n\r\nhalf`);
  await expect(read(await part(8))).rejects.toEqual(failure('RESOURCE_UNREADABLE', '206'));
  expect(await read(await part(4))).toBe('half');
});

test('a coding that cannot be unpacked is named, and a word that is none is passed over', async () => {
  const coded = async (coding: string) => read(await sending(OK, `Content-Encoding: ${coding}\r\n\r\nabc`));
  await expect(coded('zstd')).rejects.toEqual(failure('RESOURCE_UNREADABLE', 'zstd'));
  expect(await coded('UTF-8')).toBe('abc');
});

test.each(['Content-Length: 0\r\n\r\n', 'Transfer-Encoding: chunked\r\n\r\n0\r\n\r\n'])(
  'an empty body may be called compressed: %j',
  async (rest) => expect(await read(await sending(OK, 'Content-Encoding: gzip\r\n', rest))).toBe(''),
);

test('an FTP transfer that is shorter than announced is an error, though the server reports success', async () => {
  await expect(read(`${await ftpServer({ a: 'content' }, { cutAt: 3 })}/a`)).rejects.toEqual(
    failure('RESOURCE_UNREADABLE', 'cut off after 3 of 7 bytes'),
  );
});

test('a redirect may be written in UTF-8, and leads to no other protocol', async () => {
  const target = await httpServer(({ url }, response) => response.end(url));
  const via = async (location: string) =>
    read(await sending(`HTTP/1.1 302 Found\r\nLocation: ${location}\r\n\r\n`));
  expect(await via(`${target}/é`)).toBe('/%C3%A9');
  await expect(via('data:,a')).rejects.toEqual(failure('RESOURCE_UNREADABLE', 'redirects to no http:'));
});

test('an idle connection that the server drops is replaced', async () => {
  const url = await rawServer((socket) => {
    socket.once('data', () => socket.destroy()).write('HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\na');
  });
  expect([await read(url), await read(url)]).toEqual(['a', 'a']);
});

describe('the time-out bounds each silence', () => {
  test('not a chain of redirects', async () => {
    const url = await httpServer(async ({ url }, response) => {
      const left = Number(url!.slice(1));
      await sleep(80);
      response.writeHead(left ? 302 : 200, { location: `/${left - 1}` }).end('done');
    });
    expect(await read(`${url}/15`, 1000)).toBe('done');
  });

  test('not headers that trickle in', async () => {
    const url = await rawServer(async (socket) => {
      socket.write(OK);
      for (let i = 0; i < 15; i++) socket.write(await sleep(80, 'A: b\r\n'));
      socket.end('\r\ndone');
    });
    expect(await read(url, 1000)).toBe('done');
  });

  test('inside a compressed body too', async () => {
    const url = await rawServer((socket) =>
      socket.write(join(OK, 'Content-Encoding: gzip\r\n\r\n', gzipSync(CONTENT).subarray(0, 99))),
    );
    await expect(read(url, 200)).rejects.toEqual(failure('RESOURCE_UNREADABLE', 'silent for 200 ms'));
  });
});
