import { HaricotError } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import type { LayeredEnvironment } from '@haricot/environment/internal';

/** A decision that other profiles might overturn. */
interface Decision {
  /** Such as "the profile of Stub". */
  readonly checked: () => string;
  readonly stillHolds: () => boolean;
  /** Those that were active when it was last found to hold. */
  profiles: string;
}

/** Not one closure: V8 puts a function that is assigned to a field in its old heap, where it would hold a dropped context. */
interface TrialReading {
  readonly readOnTrial: () => Task<void>;
  readonly settle: (readOnTrial: Task<void>) => Task<void>;
}

/**
 * Decides the `@Profile`s of one refresh. A file that is read later may set the active profiles, so before its
 * first decision in a reading it lets a scout read all that has no profile, and settles on the profiles that it finds.
 */
export class ProfileDecisions {
  private readonly decisions: Decision[] = [];
  /** Of the current reading, until its scout has run. */
  private trial: TrialReading | undefined;
  hasDecided = false;

  /** A scout's own judge refuses every profile. */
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

  /** `stillHolds` is asked only if the active profiles change. */
  note(checked: () => string, stillHolds: () => boolean): void {
    this.decisions.push({ checked, stillHolds, profiles: this.activeProfiles() });
  }

  /** Loads the files of the profiles that are active now, and refuses profiles that overturn a decision. */
  *confirm(): Task<void> {
    if (this.isTrial) return;
    yield* this.environment.releaseProfiles();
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

  private cameTooLate({ checked }: Decision): HaricotError {
    return new HaricotError(
      'INVALID_VALUE',
      `The active profiles became "${this.activeProfiles()}" after ${checked()} was decided.\n` +
        `   They are set in ${this.environment.profilesOrigin() ?? 'a property source'}, which is read only under a profile or a condition, or is added by a post-processor or a later step.\n` +
        '   Move that key to a file that is always read, add its source in initPropertySources(), or use the "profiles" option.',
    );
  }
}
