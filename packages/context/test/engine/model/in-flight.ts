import { after } from '../../support/delays';
import { tick } from '../../support/helpers';

/** Beans wait for turns of the event loop and never for a timer, so this tells a hang on any machine. */
const MOST_TURNS = 2_000;

/** Counts what one run has started and not finished. */
export class InFlight {
  /** The factories and hooks that are waiting. */
  steps = 0;
  /** The look-ups that nobody awaits. */
  lookUps = 0;

  /** Delays a bean's step. */
  async after<T>(turns: number, action: () => T): Promise<T> {
    this.steps++;
    await after(turns, () => undefined);
    this.steps--;
    return action();
  }

  /** Waits until no bean is waiting any more. */
  async idle(): Promise<void> {
    do await tick();
    while (this.steps > 0);
  }

  /** Waits for the work and for all that it left in flight, or gives up. */
  async hangs(work: Promise<unknown>): Promise<boolean> {
    let isSettled = false;
    const settle = () => (isSettled = true);
    work.then(settle, settle);
    let turns = 0;
    do await tick();
    while ((!isSettled || this.steps + this.lookUps > 0) && ++turns < MOST_TURNS);
    return turns === MOST_TURNS;
  }
}
