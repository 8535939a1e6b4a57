import { fork } from 'node:child_process';
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { identityOf, spelledFrom } from '@haricot/scan/internal';
import type { Answers, Question, Reply } from '../app/protocol';
import type { Flags } from './arguments';
import { Failure, wrongUsage } from '../support/failure';

/**
 * Loads the app in a process of its own. Whatever its modules do there (print, exit, leave a timer
 * running) cannot corrupt our output or keep us waiting.
 */
export async function askApp<Topic extends keyof Answers>(
  topic: Topic,
  file: string | undefined,
  flags: Flags,
  { pattern, signal }: { pattern?: string; signal?: AbortSignal } = {},
): Promise<Answers[Topic]> {
  const question: Question = {
    topic,
    file: file && locate(file),
    exportName: flags.export,
    options: { profiles: flags.profile?.flatMap((list) => list.split(',')), classpath: flags.classpath },
    pattern,
  };
  let reply = await replyTo<Topic>(question, signal);
  // A process cannot shed a loader, so tsx gets a new one.
  if ('suitsTsx' in reply && reply.suitsTsx)
    reply = await replyTo<Topic>({ ...question, loader: 'tsx' }, signal);
  if ('answer' in reply) return reply.answer;
  throw new Failure(reply.message, reply.exitCode, reply.code);
}

function replyTo<Topic extends keyof Answers>(
  question: Question,
  signal?: AbortSignal,
): Promise<Reply<Answers[Topic]>> {
  const child = fork(join(__dirname, 'cli-app.js'), [JSON.stringify(question)], {
    execArgv: [...process.execArgv, '--enable-source-maps'],
    stdio: ['ignore', 2, 2, 'ipc'],
    signal,
    killSignal: 'SIGKILL',
  });
  const endBoth = (name: NodeJS.Signals): void => {
    child.kill('SIGKILL');
    process.kill(process.pid, name);
  };
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.once(name, endBoth);
    child.once('close', () => process.off(name, endBoth));
  }
  return new Promise((resolve, reject) => {
    child.on('error', reject);
    child.once('message', (reply: Reply<Answers[Topic]>) => resolve(reply));
    child.on('close', (code, killer) => {
      const cause = 'One of its modules exits, or awaits something that never happens.';
      reject(new Failure(`The app ended with ${killer ?? `code ${code}`} while it was loading. ${cause}`));
    });
  });
}

export function locate(file: string): string {
  let isFile;
  try {
    isFile = statSync(file).isFile();
  } catch {
    throw wrongUsage(`There is no file ${file}. Name the file that exports the configuration class.`);
  }
  // Under another spelling than ours, the app would load a second copy of Haricot.
  const path = spelledFrom(__filename, identityOf(resolve(file)));
  if (isFile && /\.([cm]?[jt]s|tsx)$/.test(path)) return path;
  throw wrongUsage(
    `${file} is no JavaScript or TypeScript file. Name the one that exports the configuration class.`,
  );
}
