import { once } from 'node:events';
import { createServer } from 'node:http';
import { AnnotationContext, Bean } from 'haricot';

function contextOf(bean: unknown) {
  class Config {
    @Bean subject() {
      return bean;
    }
  }
  return new AnnotationContext(Config);
}

describe('a stream from the readable-stream package', () => {
  function slowStream() {
    const log: string[] = [];
    const write = (chunk, _encoding, done) => setImmediate(() => (log.push(String(chunk)), done()));
    const stream = Object.assign(new (require('readable-stream').Writable)({ write }), {
      close: () => log.push('close'),
    });
    for (const line of ['a', 'b', 'c']) stream.write(line);
    return { stream, log };
  }

  test.each(['open', 'ending', 'finished'])('is flushed, and then closed, when it is %s', async (state) => {
    const { stream, log } = slowStream();
    if (state !== 'open') stream.end();
    if (state === 'finished') await once(stream, 'finish');
    await contextOf(stream).close();
    expect(log).toEqual(['a', 'b', 'c', 'close']);
  });
});

test('nothing is called on a client that answers to every name', async () => {
  const calls: unknown[] = [];
  const client = () => new Proxy(() => {}, { get: () => client(), apply: () => calls.push('call') });
  await contextOf(client()).close();
  expect(calls).toEqual([]);
});

test('a proxy that forwards to a real object is closed, also a strict one', async () => {
  const pool = { close: jest.fn() };
  const get = (_, name) => {
    if (name.toString().startsWith('haricot')) throw new Error('no such member');
    return pool[name];
  };
  await contextOf(new Proxy({}, { get })).close();
  expect(pool.close).toHaveBeenCalledTimes(1);
});

test.each(['never listened', 'is listening', 'was closed'])(
  'a server that %s is closed without an error',
  async (state) => {
    const server = createServer();
    if (state !== 'never listened') await once(server.listen(0, '127.0.0.1'), 'listening');
    if (state === 'was closed') await once(server.close(), 'close');
    await contextOf(server).close();
    expect(server.listening).toBe(false);
  },
);
