import { HaricotError } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import type { LayeredEnvironment } from '@haricot/environment/internal';

/** A decision that other profiles might overturn. */
interface Verdict {
  /** Such as "the profile of Stub". */
  readonly subject: () => string;
  readonly stillHolds: () => boolean;
  /** Those that were active when it was last found to hold. */
  profiles: string;
}

/** Not one closure: V8 puts a function that is assigned to a field in its old heap, where it would hold a dropped context. */
interface Scouting {
  readonly scout: () => Task<void>;
  readonly settle: (scout: Task<void>) => Task<void>;
}

/**
 * Decides the `@Profile`s of one refresh. A file that is read later may set the active profiles, so before its
 * first decision in a reading it lets a scout read all that has no profile, and settles on the profiles that it finds.
 */
export class ProfileJudge {
  private readonly verdicts: Verdict[] = [];
  /** Of the current reading, until its scout has run. */
  private scouting: Scouting | undefined;
  hasDecided = false;

  /** A scout's own judge refuses every profile. */
  constructor(
    private readonly environment: LayeredEnvironment,
    private readonly isScout: boolean,
  ) {}

  beginReading(scout: () => Task<void>): void {
    this.scouting = { scout, settle: this.environment.profileSettler() };
  }

  *isActive(expressions: readonly string[], place: () => string): Task<boolean> {
    this.hasDecided = true;
    if (this.isScout) return false;
    const { scouting, environment } = this;
    this.scouting = undefined;
    if (scouting) yield* scouting.settle(scouting.scout());
    const isActive = environment.matchesProfiles(...expressions);
    this.note(
      () => `the profile of ${place()}`,
      () => environment.matchesProfiles(...expressions) === isActive,
    );
    return isActive;
  }

  /** `stillHolds` is asked only if the active profiles change. */
  note(subject: () => string, stillHolds: () => boolean): void {
    this.verdicts.push({ subject, stillHolds, profiles: this.activeProfiles() });
  }

  /** Loads the files of the profiles that are active now, and refuses profiles that overturn a decision. */
  *confirm(): Task<void> {
    if (this.isScout) return;
    yield* this.environment.releaseProfiles();
    if (this.verdicts.length === 0) return;
    const profiles = this.activeProfiles();
    for (const verdict of this.verdicts) {
      if (verdict.profiles !== profiles && !verdict.stillHolds()) throw this.cameTooLate(verdict);
      verdict.profiles = profiles;
    }
  }

  private activeProfiles(): string {
    return this.environment.getActiveProfiles().join() || 'default';
  }

  private cameTooLate({ subject }: Verdict): HaricotError {
    return new HaricotError(
      'INVALID_VALUE',
      `The active profiles became "${this.activeProfiles()}" after ${subject()} was decided.\n` +
        `   They are set in ${this.environment.profilesOrigin() ?? 'a property source'}, which is read only under a profile or a condition, or is added by a post-processor or a later step.\n` +
        '   Move that key to a file that is always read, add its source in initPropertySources(), or use the "profiles" option.',
    );
  }
}
