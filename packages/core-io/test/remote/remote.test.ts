import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { createServer as createHttpsServer } from 'node:https';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { ClassPath, DefaultResourceLoader, UrlResource } from 'haricot/core-io';
import { rejectionOf, thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';
import { builtCoreIo, failure, inChild, resolverOf } from '../support/helpers';
import { ftpServer, httpServer, listen } from '../support/servers';

describe('http', () => {
  test('asks with HEAD', async () => {
    const methods: unknown[] = [];
    const url = await httpServer((request, response) => {
      methods.push(request.method);
      response.writeHead(200, { 'content-length': 5 }).end('hello');
    });
    expect(await new UrlResource(url).contentLengthAsync()).toBe(5);
    expect(methods).toEqual(['HEAD']);
  });

  test.each([403, 404, 405, 501])('falls back on GET when HEAD gets %i', async (status) => {
    const url = await httpServer(({ method }, response) =>
      response.writeHead(method === 'HEAD' ? status : 200).end(),
    );
    expect(await new UrlResource(url).existsAsync()).toBe(true);
  });

  test('follows redirects, and gives credentials to their own server only', async () => {
    const other = await httpServer(({ headers }, response) =>
      response.end(headers.authorization ?? 'nobody'),
    );
    const url = await httpServer(({ url, headers }, response) => {
      if (url === '/who') response.end(Buffer.from(headers.authorization!.slice(6), 'base64'));
      else response.writeHead(302, { location: { '/here': '/who', '/away': other }[url!] ?? url }).end();
    });
    const read = (path: string) =>
      new UrlResource(url.replace('//', '//ann:p%40ss@') + path).getContentAsStringAsync();
    expect([await read('/here'), await read('/away')]).toEqual(['ann:p@ss', 'nobody']);
    await expect(read('/loop')).rejects.toEqual(failure('RESOURCE_UNREADABLE', '/loop', 'redirect'));
  });

  test.each([401, 500])('status %i is an error, and not a missing resource', async (status) => {
    const resource = new UrlResource(await httpServer((_, response) => response.writeHead(status).end()));
    const error = failure('RESOURCE_UNREADABLE', resource.getDescription(), `answered ${status}`);
    await expect(resource.existsAsync()).rejects.toEqual(error);
    await expect(resource.getContentAsBufferAsync()).rejects.toEqual(error);
  });

  test('the length is that of the content, not of its compressed form', async () => {
    const body = gzipSync('a'.repeat(500));
    const url = await httpServer((_, response) =>
      response.writeHead(200, { 'content-encoding': 'gzip', 'content-length': body.length }).end(body),
    );
    expect(await new UrlResource(url).contentLengthAsync()).toBe(500);
    await expect(new UrlResource(url, { maxResourceBytes: 100 }).getContentAsBufferAsync()).rejects.toEqual(
      failure('LIMIT_EXCEEDED', url),
    );
  });

  test.each(['/headers', '/body'])('a server that falls silent at the %s times out', async (path) => {
    const url = await httpServer(({ url }, response) => url === '/body' && response.write('start'));
    const loader = new DefaultResourceLoader(new ClassPath([], { timeout: 100 }));
    await expect(loader.getResource(url + path).getContentAsBufferAsync()).rejects.toEqual(
      failure('RESOURCE_UNREADABLE', path, '100 ms'),
    );
  });

  test('a body that is cut off is an error', async () => {
    const url = await httpServer((_, response) =>
      response.writeHead(200, { 'content-length': 9 }).write('half', () => response.destroy()),
    );
    await expect(new UrlResource(url).getContentAsBufferAsync()).rejects.toEqual(
      failure('RESOURCE_UNREADABLE', url),
    );
  });

  test('an announced size beyond 256 MiB is refused without waiting for the body', async () => {
    const url = await httpServer((_, response) =>
      response.writeHead(200, { 'content-length': 2 ** 28 + 1 }).write('x'),
    );
    await expect(new UrlResource(url).getInputStreamAsync()).rejects.toEqual(
      failure('LIMIT_EXCEEDED', url, 'maxResourceBytes'),
    );
  });

  test('destroying the stream frees the connection', async () => {
    let closed: Promise<unknown> | undefined;
    const url = await httpServer((_, response) => {
      closed = once(response, 'close');
      response.write('start');
    });
    const stream = await new UrlResource(url, { timeout: Infinity }).getInputStreamAsync();
    await once(stream, 'data');
    stream.destroy();
    await expect(closed).resolves.toEqual([]);
  });

  test('a query is no wildcard, and a path cannot name another server', async () => {
    const url = await httpServer(({ url }, response) =>
      response.writeHead(url === '/none' ? 404 : 200).end(url),
    );
    const [found] = await resolverOf().getResourcesAsync(`${url}/a?q=*`);
    expect(await found!.getContentAsStringAsync()).toBe('/a?q=*');
    expect(found!.createRelative('//other.invalid/b').getURL().origin).toBe(url);
    expect(await resolverOf().getResourcesAsync(`${url}/none`)).toEqual([]);
    expect(() => resolverOf().getResources(`${url}/a`)).toThrow(
      failure('ASYNC_REQUIRED', 'getResourcesAsync'),
    );
    expect(() => resolverOf().getResources(`${url}/*.txt`)).toThrow(
      failure('INVALID_VALUE', 'can be listed'),
    );
  });

  test('https checks the certificate', async () => {
    const cwd = tempFolder();
    const request =
      'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', request.split(' '), { cwd, stdio: 'ignore' });
    const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name)));
    const url = `https://127.0.0.1:${await listen(createHttpsServer({ key, cert }, (_, response) => response.end('safe')))}/`;
    await expect(new UrlResource(url).existsAsync()).rejects.toEqual(
      failure('RESOURCE_UNREADABLE', 'certificate'),
    );
    const env = { NODE_EXTRA_CA_CERTS: join(cwd, 'cert') };
    expect(await inChild(`new io.UrlResource('${url}').getContentAsStringAsync().then(print)`, { env })).toBe(
      'safe',
    );
  });
});

describe('ftp', () => {
  test('logs in, and serves several reads at once', async () => {
    const big = Buffer.alloc(2 ** 20, 'abc');
    const url = await ftpServer({ big }, { password: 'p@ss' });
    const resource = new UrlResource(`${url.replace('//', '//ann:p%40ss@')}/big`);
    const copies = await Promise.all([1, 2, 3].map(() => resource.getContentAsBufferAsync()));
    expect(copies.map((copy) => copy.equals(big))).toEqual([true, true, true]);
  });

  test('works with a server that knows neither SIZE nor MDTM', async () => {
    const url = await ftpServer({ a: 'hello' }, { unknownCommands: ['SIZE', 'MDTM'] });
    expect(await new UrlResource(`${url}/a`).contentLengthAsync()).toBe(5);
    expect(await new UrlResource(`${url}/b`).existsAsync()).toBe(false);
    await expect(new UrlResource(`${url}/b`).getInputStreamAsync()).rejects.toEqual(
      failure('RESOURCE_NOT_FOUND', '/b'),
    );
  });

  test.each([[[]], [['SIZE']]])(
    'keeps to the size limit, without the commands %j',
    async (unknownCommands) => {
      const url = await ftpServer({ a: 'hello' }, { unknownCommands });
      await expect(
        new UrlResource(`${url}/a`, { maxResourceBytes: 4 }).getContentAsBufferAsync(),
      ).rejects.toEqual(failure('LIMIT_EXCEEDED', url));
    },
  );

  test('an aborted transfer is an error', async () => {
    const url = await ftpServer({ a: 'half' }, { lastWord: '426 Aborted' });
    await expect(new UrlResource(`${url}/a`).getContentAsBufferAsync()).rejects.toEqual(
      failure('RESOURCE_UNREADABLE', '426'),
    );
  });

  test('a silent server times out', async () => {
    const url = `ftp://127.0.0.1:${await listen(createServer())}/a`;
    await expect(new UrlResource(url, { timeout: 100 }).existsAsync()).rejects.toEqual(
      failure('RESOURCE_UNREADABLE', url, 'Timeout'),
    );
  });

  test('without basic-ftp, the error says what to install', async () => {
    const cwd = tempFolder();
    cpSync(dirname(builtCoreIo), join(cwd, 'dist'), { recursive: true });
    const script = `new (require('./dist/core-io.js').UrlResource)('${await ftpServer({})}/a').existsAsync().catch((error) => print(error.message))`;
    expect(await inChild(script, { cwd })).toContain('npm install basic-ftp');
  });
});

test('no error shows a password, not even in its cause', async () => {
  const urls = [
    await httpServer((_, response) => response.writeHead(500).end()),
    await ftpServer({}, { password: 'other' }),
  ];
  const resources = urls.map((url) => new UrlResource(`${url.replace('//', '//ann:hunter2@')}/a`));
  const errors = [
    ...(await Promise.all(resources.map((resource) => rejectionOf(resource.getContentAsBufferAsync())))),
    ...resources.map((resource) => thrownBy(() => resource.exists())),
    ...[
      'http://ann:hunter2@/a',
      'http://ann:hunter2/x@host.invalid',
      'sftp://ann:hunter2@host.invalid/a',
    ].map((url) => thrownBy(() => new UrlResource(url))),
    thrownBy(() =>
      new DefaultResourceLoader().getResource('sftp://ann:hunter2@host.invalid/a').getContentAsBuffer(),
    ),
  ];
  for (const error of errors) {
    expect(inspect(error)).toContain('ann:***@');
    expect(inspect(error)).not.toContain('hunter2');
  }
});
