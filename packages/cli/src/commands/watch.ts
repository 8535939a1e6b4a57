import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../support/failure';
import type { CommandOutput } from '../support/output';
import type { Flags } from './arguments';
import { stateOfFiles } from './watched-files';

// An editor's task waits for these two lines, so they are a promise.
const BEGIN = 'Checking the wiring...';
export const END = 'Watching for changes.';

const SHORTEST_PAUSE_MS = 200;

/** Runs a check, and again after every change, until the process is stopped. */
export async function watch(
  file: string,
  flags: Flags,
  check: (signal: AbortSignal) => Promise<CommandOutput>,
): Promise<never> {
  const look = (): string => stateOfFiles(file, flags.classpath ?? []);
  // With nobody left to read it, the report has no use.
  process.stdout.once('error', () => process.exit());
  for (let state = look(), isFirst = true; ; isFirst = false) {
    console.log(isFirst ? BEGIN : `\n${BEGIN}`);
    // A change ends the check under way, so an app that hangs as it loads cannot hold up its own repair.
    const outdated = new AbortController();
    const change = nextState(look, state).finally(() => outdated.abort());
    try {
      console.log((await check(outdated.signal)).output);
    } catch (error) {
      if (!outdated.signal.aborted) console.log(error instanceof Failure ? error.message : error);
    }
    console.log(END);
    state = await change;
  }
}

/**
 * Waits until the files differ and have come to rest. It polls, which works alike on every system and on mounted
 * folders, and spends a tenth of the time on that at most.
 */
export async function nextState(
  look: () => string,
  known: string,
  shortestPause = SHORTEST_PAUSE_MS,
): Promise<string> {
  for (let last = known, pause = shortestPause; ;) {
    await sleep(pause);
    const start = performance.now();
    const state = look();
    pause = Math.max(shortestPause, 10 * (performance.now() - start));
    if (state !== known && state === last) return state;
    last = state;
  }
}
