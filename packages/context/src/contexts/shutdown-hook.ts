import { messageOf } from '@haricot/core-io/internal';
import type { Logger } from '../support/logger';

/** 128 plus the signal's number, as a shell reports it. */
const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 };
const SIGNALS = Object.keys(EXIT_CODES) as (keyof typeof EXIT_CODES)[];

/** All contexts share one listener a signal: it must close every one of them before the process ends. */
const hooked = new Map<object, () => Promise<void>>();
let isExiting = false;

export function hookShutdown(context: object, close: () => Promise<void>, logger: Logger): void {
  if (hooked.size === 0) for (const signal of SIGNALS) process.on(signal, onSignal);
  hooked.set(context, () => close().catch((error) => logger.warn(messageOf(error), error)));
}

export function unhookShutdown(context: object): void {
  if (hooked.delete(context) && hooked.size === 0)
    for (const signal of SIGNALS) process.off(signal, onSignal);
}

function onSignal(signal: keyof typeof EXIT_CODES): void {
  if (isExiting) return;
  isExiting = true;
  // exit(), not a second signal, which would run the user's handlers again and skip 'exit' listeners.
  void closeAll().then(() => process.exit(EXIT_CODES[signal]));
}

async function closeAll(): Promise<void> {
  // The latest first, so children before their parents.
  for (const close of [...hooked.values()].reverse()) await close();
}
