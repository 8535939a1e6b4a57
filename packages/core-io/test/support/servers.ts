import { once } from 'node:events';
import { createServer as createHttpServer, type RequestListener } from 'node:http';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { createInterface } from 'node:readline';

const servers: Server[] = [];
const sockets = new Set<Socket>();

afterAll(() => {
  for (const socket of sockets) socket.destroy();
  for (const server of servers) server.close();
});

/** Listens on loopback until the test file ends, and gives the port. */
export async function listen(server: Server): Promise<number> {
  servers.push(server);
  server.on('connection', (socket) => sockets.add(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

export async function httpServer(listener: RequestListener): Promise<string> {
  // On a busy machine, a server that closes idle connections could close one as it is used again.
  const server = createHttpServer({ keepAliveTimeout: 0 }, listener);
  return `http://127.0.0.1:${await listen(server)}`;
}

interface FtpOptions {
  password?: string;
  unknownCommands?: string[];
  /** The reply that ends a transfer. */
  lastWord?: string;
  /** How many bytes of a file are sent. */
  cutAt?: number;
}

/** As much of RFC 959 and RFC 3659 as a download takes. */
export async function ftpServer(
  files: Record<string, string | Buffer>,
  options: FtpOptions = {},
): Promise<string> {
  const server = createServer((control) => {
    let data: Promise<Socket[]>;
    async function answer(command: string, argument: string): Promise<string> {
      const file = files[argument];
      if (options.unknownCommands?.includes(command)) return '502 Not implemented';
      if (['SIZE', 'MDTM', 'RETR'].includes(command) && file === undefined) return '550 No such file';
      switch (command) {
        case 'USER':
          return '331 Password, please';
        case 'PASS':
          return (options.password ?? argument) === argument
            ? '230 Welcome'
            : `530 Wrong password ${argument}`;
        case 'SIZE':
          return `213 ${Buffer.byteLength(file!)}`;
        case 'MDTM':
          return '213 20200101000000';
        case 'EPSV': {
          const passive = createServer();
          data = once(passive, 'connection');
          return `229 Passive (|||${await listen(passive)}|)`;
        }
        case 'RETR': {
          const [socket] = await data;
          control.write('150 Sending\r\n');
          await new Promise((resolve) =>
            socket!.end(Buffer.from(file!).subarray(0, options.cutAt)).on('close', resolve),
          );
          return options.lastWord ?? '226 Done';
        }
        default:
          return '200 Fine';
      }
    }
    control.write('220 Ready\r\n');
    createInterface(control)
      .on('error', () => undefined)
      .on('line', async (line) => {
        const [command, ...words] = line.split(' ');
        control.write(`${await answer(command!, words.join(' '))}\r\n`);
      });
  });
  return `ftp://127.0.0.1:${await listen(server)}`;
}
