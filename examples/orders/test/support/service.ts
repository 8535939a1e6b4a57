import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';

const root = join(__dirname, '../../..');

type LogLine = Record<string, unknown>;

/** The real process, on a loopback port that the system picks. */
export class Service {
  readonly log: LogLine[] = [];
  readonly exit: Promise<{ code: number | null; stderr: string }>;
  private readonly child;
  private readonly changes = new EventEmitter();
  private hasEnded = false;

  /** It inherits no variables, since any of them could be a setting. */
  constructor(env: Record<string, string> = {}) {
    this.child = spawn(process.execPath, ['dist/src/main.js'], {
      cwd: root,
      env: { SERVER_HOST: '127.0.0.1', SERVER_PORT: '0', ...env },
    });
    createInterface(this.child.stdout).on('line', (line) => {
      this.log.push(JSON.parse(line));
      this.changes.emit('change');
    });
    this.exit = Promise.all([text(this.child.stderr), once(this.child, 'close')]).then(([stderr]) => {
      this.hasEnded = true;
      this.changes.emit('change');
      return { code: this.child.exitCode, stderr };
    });
  }

  /** Waits for the first line that has these fields. */
  async logged(fields: LogLine): Promise<LogLine> {
    const wanted = Object.entries(fields);
    for (;;) {
      const line = this.log.find((line) => wanted.every(([key, value]) => line[key] === value));
      if (line) return line;
      if (this.hasEnded)
        throw new Error(`Never logged ${JSON.stringify(fields)}\n${(await this.exit).stderr}`);
      await once(this.changes, 'change');
    }
  }

  async url(): Promise<string> {
    return String((await this.logged({ msg: 'Started' })).url);
  }

  kill(signal: NodeJS.Signals): Service['exit'] {
    this.child.kill(signal);
    return this.exit;
  }
}
