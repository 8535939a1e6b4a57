import { once } from 'node:events';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { UrlResource } from 'haricot/core-io';
import { failure, inChild } from '../support/helpers';
import { httpServer } from '../support/servers';

const real = () => httpServer((_, response) => response.end('real'));
const mockFetch = (answer: (...request: Parameters<typeof fetch>) => unknown) =>
  jest.spyOn(globalThis, 'fetch').mockImplementation(async (...request) => answer(...request) as Response);

afterEach(() => jest.restoreAllMocks());

describe("the app's fetch", () => {
  test('serves every operation, until it is restored', async () => {
    const resource = new UrlResource(await real());
    const headers = { 'content-length': '6', 'last-modified': new Date(5000).toUTCString() };
    const spy = mockFetch(() => new Response('mocked', { headers }));
    expect([
      await resource.existsAsync(),
      await resource.contentLengthAsync(),
      await resource.lastModifiedAsync(),
      await text(await resource.getInputStreamAsync()),
      await resource.getContentAsStringAsync(),
    ]).toEqual([true, 6, 5000, 'mocked', 'mocked']);
    spy.mockRestore();
    expect(await resource.getContentAsStringAsync()).toBe('real');
  });

  test('may be a polyfill', async () => {
    const resource = new UrlResource(await real());
    for (const rest of [
      { body: Readable.from([Buffer.from('a')]) },
      { arrayBuffer: async () => Buffer.from('a') },
    ]) {
      mockFetch(() => ({ status: 200, headers: new Headers(), ...rest }));
      expect(await resource.getContentAsStringAsync()).toBe('a');
    }
  });

  test('keeps to the limits, though it ignores the signal', async () => {
    const resource = new UrlResource(await real(), { timeout: 50, maxResourceBytes: 3 });
    const cancel = jest.fn();
    for (const [answer, error] of [
      [new Promise(() => {}), failure('RESOURCE_UNREADABLE', 'silent for 50 ms')],
      [new Response(new ReadableStream({ cancel })), failure('RESOURCE_UNREADABLE', 'silent for 50 ms')],
      [new Response('long'), failure('LIMIT_EXCEEDED', 'maxResourceBytes')],
      [new Response('a', { headers: { 'content-length': '2' } }), failure('RESOURCE_UNREADABLE', 'cut off')],
      [new Response('a', { status: 206 }), failure('RESOURCE_UNREADABLE', '206')],
    ]) {
      mockFetch(() => answer);
      await expect(resource.getContentAsBufferAsync()).rejects.toEqual(error);
    }
    expect(cancel).toHaveBeenCalledTimes(1);
  });

  test('that spreads the headers still logs in', async () => {
    const url = await httpServer(({ headers }, response) => response.end(headers.authorization));
    const wrapped = fetch;
    mockFetch((target, init) => wrapped(target, { ...init, headers: { ...init.headers, 'x-trace': '1' } }));
    expect(await new UrlResource(url.replace('//', '//a:b@')).getContentAsStringAsync()).toBe('Basic YTpi');
  });

  test('that only watches still follows redirects, logs in, sees a cut and frees the connection', async () => {
    let closed!: Promise<unknown>;
    const url = await httpServer(({ url, headers }, response) => {
      closed = once(response, 'close');
      if (url === '/moved') response.writeHead(302, { location: '/who' }).end();
      else if (url === '/who') response.end(`${headers.authorization} ${headers['accept-encoding']}`);
      else response.write('half', () => url === '/cut' && response.destroy());
    });
    const spy = jest.spyOn(globalThis, 'fetch');
    const at = (path: string) => new UrlResource(url.replace('//', '//a:b@') + path);
    expect(await at('/moved').getContentAsStringAsync()).toBe('Basic YTpi identity');
    await expect(at('/cut').getContentAsBufferAsync()).rejects.toEqual(
      failure('RESOURCE_UNREADABLE', 'cut off'),
    );
    const stream = await at('/endless').getInputStreamAsync();
    await once(stream, 'data');
    stream.destroy();
    await closed;
    expect(spy).toHaveBeenCalledTimes(4);
  });
});

describe('a process that has used fetch', () => {
  const readAfter = (setUp: string, url: string) =>
    inChild(`fetch('data:,').then(() => {
      const key = Symbol.for('undici.globalDispatcher.1'), Agent = globalThis[key].constructor;
      const install = (agent) => (globalThis[key] = agent);
      ${setUp};
      return new io.UrlResource('${url}').getContentAsStringAsync();
    }).then(print, (error) => print(error.message))`);

  test('has set up nothing, so a cut that fetch would miss is an error', async () => {
    const url = await httpServer((_, response) =>
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('content').subarray(0, -4)),
    );
    expect(await readAfter('', url)).toContain('cut off');
  });

  test.each([
    'new Agent({ connect: (_, done) => { const socket = net.connect(PORT, "127.0.0.1", () => done(null, socket)); } })',
    'new Agent().compose((next) => (options, handler) => next({ ...options, origin: PROXY }, handler))',
    '{ dispatch: (options, handler) => new Agent().dispatch({ ...options, origin: PROXY }, handler) }',
  ])('goes through the dispatcher %s', async (dispatcher) => {
    const proxy = await httpServer((_, response) => response.end('proxy'));
    const setUp = `const PROXY = '${proxy}', PORT = ${new URL(proxy).port}; install(${dispatcher})`;
    expect(await readAfter(setUp, await real())).toBe('proxy');
  });
});
