import { messageOf, type Logger } from '@haricot/core-io/internal';
import { signalHooks } from '../support/process-state';

/** Each exit code is 128 plus the signal's number, as a shell reports it. */
const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 };
const SIGNALS = Object.keys(EXIT_CODES) as (keyof typeof EXIT_CODES)[];

const { closers } = signalHooks;

export function hookShutdown(context: object, close: () => Promise<void>, logger: Logger): void {
  if (closers.size === 0) for (const signal of SIGNALS) process.on(signal, onSignal);
  closers.set(context, () => close().catch((error) => logger.warn(messageOf(error), error)));
}

export function unhookShutdown(context: object): void {
  if (closers.delete(context) && closers.size === 0)
    for (const signal of SIGNALS) process.off(signal, onSignal);
}

function onSignal(signal: keyof typeof EXIT_CODES): void {
  if (signalHooks.isExiting) return;
  signalHooks.isExiting = true;
  // The process ends by exit(), since a second signal would rerun the user's handlers and skip 'exit' listeners.
  void closeAll().then(() => process.exit(EXIT_CODES[signal]));
}

async function closeAll(): Promise<void> {
  // The latest context closes first, so that children close before their parents.
  for (const close of [...closers.values()].reverse()) await close();
}
