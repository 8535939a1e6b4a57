import { HaricotError } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import type { LayeredEnvironment } from '@haricot/environment/internal';

/** A decision that other profiles might overturn. */
interface Decision {
  /** Names what was decided, such as "the profile of Stub". */
  readonly subject: () => string;
  readonly stillHolds: () => boolean;
  /** The profiles that were active when the decision was last found to hold. */
  profiles: string;
}

/**
 * This is an object and not one closure, because V8 puts a function that is assigned to a field in its old heap, where
 * it would keep a dropped context alive.
 */
interface TrialReading {
  readonly readOnTrial: () => Task<void>;
  readonly settle: (reading: Task<void>) => Task<void>;
}

/**
 * Decides the `@Profile`s of one refresh. A file that is read later may set the active profiles. So the first decision
 * of a reading is preceded by a trial reading of all that has no profile, which finds the active profiles.
 */
export class ProfileDecisions {
  private readonly decisions: Decision[] = [];
  /** The trial for the current reading. It is cleared when it starts. */
  private trial: TrialReading | undefined;
  hasDecided = false;

  /** In a trial reading, every profile counts as inactive. */
  constructor(
    private readonly environment: LayeredEnvironment,
    private readonly isTrial: boolean,
  ) {}

  beginReading(readOnTrial: () => Task<void>): void {
    this.trial = { readOnTrial, settle: this.environment.profileSettler() };
  }

  *isActive(expressions: readonly string[], place: () => string): Task<boolean> {
    this.hasDecided = true;
    if (this.isTrial) return false;
    const { trial, environment } = this;
    this.trial = undefined;
    if (trial) yield* trial.settle(trial.readOnTrial());
    const isActive = environment.matchesProfiles(...expressions);
    this.note(
      () => `the profile of ${place()}`,
      () => environment.matchesProfiles(...expressions) === isActive,
    );
    return isActive;
  }

  /** Records a decision. `stillHolds` is called only if the active profiles change. */
  note(subject: () => string, stillHolds: () => boolean): void {
    this.decisions.push({ subject, stillHolds, profiles: this.activeProfiles() });
  }

  /** Loads the files of the profiles that are active now, and refuses profiles that overturn a decision. */
  *confirm(): Task<void> {
    if (this.isTrial) return;
    yield* this.environment.releaseProfiles();
    this.assertDecisionsHold();
  }

  assertDecisionsHold(): void {
    if (this.decisions.length === 0) return;
    const profiles = this.activeProfiles();
    for (const decision of this.decisions) {
      if (decision.profiles !== profiles && !decision.stillHolds()) throw this.cameTooLate(decision);
      decision.profiles = profiles;
    }
  }

  private activeProfiles(): string {
    return this.environment.getActiveProfiles().join() || 'default';
  }

  private cameTooLate({ subject }: Decision): HaricotError {
    return new HaricotError(
      'INVALID_VALUE',
      `The active profiles became "${this.activeProfiles()}" after ${subject()} was decided.\n` +
        `   They are set in ${this.environment.profilesOrigin() ?? 'a property source'}, which is read only under a profile or a condition, or is added by a post-processor or a later step.\n` +
        '   Move that key to a file that is always read, add its source in initPropertySources(), or use the "profiles" option.',
    );
  }
}
