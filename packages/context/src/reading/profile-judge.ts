import { HaricotError } from '@haricot/core-io';
import type { Task } from '@haricot/core-io/internal';
import type { LayeredEnvironment } from '../environment/layered-environment';

/**
 * Decides the `@Profile`s of one reading. A file that is read later may set the active profiles, so before
 * its first decision it lets a `scout` read all that has no profile, and settles on the profiles that it finds.
 */
export class ProfileJudge {
  private readonly settle: (scout: Task<void>) => Task<void>;
  private readonly verdicts: { expressions: readonly string[]; isActive: boolean; place: () => string }[] =
    [];

  /** A scout's own judge has no `scout`, and refuses every profile. */
  constructor(
    private readonly environment: LayeredEnvironment,
    private readonly scout: (() => Task<void>) | undefined,
  ) {
    this.settle = environment.profileSettler();
  }

  get hasDecided(): boolean {
    return this.verdicts.length > 0;
  }

  *isActive(expressions: readonly string[], place: () => string): Task<boolean> {
    if (this.scout && !this.hasDecided) yield* this.settle(this.scout());
    const isActive = this.scout !== undefined && this.environment.matchesProfiles(...expressions);
    this.verdicts.push({ expressions, isActive, place });
    return isActive;
  }

  /** Once all is read: refuses profiles that came too late, from a file that the scout could not see. */
  *confirm(): Task<void> {
    if (!this.scout || !this.hasDecided) return;
    const { environment } = this;
    yield* environment.releaseProfiles();
    const wrong = this.verdicts.find(
      ({ expressions, isActive }) => environment.matchesProfiles(...expressions) !== isActive,
    );
    if (!wrong) return;
    throw new HaricotError(
      'INVALID_VALUE',
      `The active profiles became "${environment.getActiveProfiles().join()}" after the profile of ${wrong.place()} was decided.\n` +
        `   They are set in ${environment.profilesOrigin()}, which is itself read only under a profile or a condition.\n` +
        '   Move that key to a file that is always read.',
    );
  }
}
