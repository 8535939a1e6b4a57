import fc from 'fast-check';
import { tick } from './helpers';

/** A random number of turns for `after`, or none for a synchronous step. */
export const delay = fc.option(fc.nat(3), { nil: undefined, freq: 2 });

/** Waits some microtasks, or with 3 a whole turn of the event loop. */
export async function after<T>(turns: number, action: () => T) {
  for (let turn = 0; turn < turns; turn++) await (turn === 2 ? tick() : undefined);
  return action();
}
