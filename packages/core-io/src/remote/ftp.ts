import type { Client } from 'basic-ftp';
import { codeOf } from '../support/errors';
import { decodeEscapes } from '../paths/urls';
import type { Download, Protocol } from './remote-resource';

const NO_SUCH_FILE = 550;
const NOT_IMPLEMENTED = new Set<unknown>([500, 502, 504]);

// A client runs one command at a time, so each operation has its own.
export const ftp: Protocol = {
  async stat(url, timeout) {
    const client = await connect(url, timeout);
    try {
      const size = await ifImplemented(client.size(pathOf(url)));
      const modified = await ifImplemented(client.lastMod(pathOf(url)));
      // A server that knows neither command tells whether the file exists only by starting to send it.
      if (size === undefined && modified === undefined) await start(client, pathOf(url));
      return { size, modified: modified?.getTime() };
    } catch (error) {
      if (codeOf(error) === NO_SUCH_FILE) return undefined;
      throw error;
    } finally {
      client.close();
    }
  },

  async download(url, timeout) {
    const client = await connect(url, timeout);
    try {
      const size = await ifImplemented(client.size(pathOf(url)));
      return { size, chunks: await start(client, pathOf(url)), close: () => client.close() };
    } catch (error) {
      client.close();
      if (codeOf(error) === NO_SUCH_FILE) return undefined;
      throw error;
    }
  },
};

declare const __webpack_require__: unknown, __non_webpack_require__: NodeJS.Require;

async function connect(url: URL, timeout: number): Promise<Client> {
  let library;
  try {
    // Other bundlers take the package if it is installed, but webpack would warn every app that has no use for it.
    library = (
      typeof __webpack_require__ === 'function'
        ? __non_webpack_require__('basic-ftp')
        : require(/* turbopackOptional: true */ 'basic-ftp')
    ) as typeof import('basic-ftp');
  } catch (cause) {
    throw new Error('ftp: URLs need the package basic-ftp. Run "npm install basic-ftp".', { cause });
  }
  const client = new library.Client(timeout);
  try {
    await client.access({
      host: url.hostname.replace(/^\[|\]$/g, ''),
      port: Number(url.port || 21),
      user: decodeEscapes(url.username) || undefined,
      password: decodeEscapes(url.password) || undefined,
    });
    return client;
  } catch (error) {
    client.close();
    // The error may quote the PASS command, so it is neither shown whole nor kept as the cause.
    const password = decodeEscapes(url.password);
    const { message } = error as Error;
    throw password && message.includes(password) ? new Error(message.replaceAll(password, '***')) : error;
  }
}

/** Resolves once the first bytes have come, so that a refusal is thrown here and not from the stream. */
async function start(client: Client, path: string): Promise<Download['chunks']> {
  const { PassThrough } = require('node:stream') as typeof import('node:stream');
  const received = new PassThrough();
  const transfer = client.downloadTo(received, path);
  received.on('error', () => undefined);
  transfer.catch((error: Error) => received.destroy(error));
  const chunks = (async function* () {
    yield* received as AsyncIterable<Uint8Array>;
    // The data connection also ends when a transfer is cut off; the server's last word tells them apart.
    await transfer;
  })();
  const first = await chunks.next();
  return (async function* () {
    if (!first.done) yield first.value;
    yield* chunks;
  })();
}

/** As RFC 1738 has it, the path starts at the login folder, and `%2F` in front makes it absolute. */
function pathOf(url: URL): string {
  return decodeEscapes(url.pathname.slice(1));
}

async function ifImplemented<T>(command: Promise<T>): Promise<T | undefined> {
  try {
    return await command;
  } catch (error) {
    if (NOT_IMPLEMENTED.has(codeOf(error))) return undefined;
    throw error;
  }
}
