import { isIndex, joinKey, relaxed, splitKey, variableNames } from './key-names';
import type { Setting } from './setting';

/** What one source holds at and below one key. Binding walks these in step with the class. */
export interface Branch {
  readonly setting: Setting | undefined;
  /** True if the source can't tell for certain what lies below: `DB_POOL_SIZE` may or may not be under `db.pool`. */
  readonly isVague: boolean;
  /** The names one level down, as the source spells them. */
  names(): string[];
  /** What lies under `name`; unless `exact`, under its other spellings too. */
  children(name: string, exact: boolean): Branch[];
}

/** For sources whose keys spell out their paths. */
export class KeyBranch implements Branch {
  setting: Setting | undefined;
  readonly isVague = false;
  private readonly byName = new Map<string, KeyBranch>();
  private readonly byRelaxedName = new Map<string, KeyBranch[]>();

  static of(settings: Iterable<Setting>): KeyBranch {
    const root = new KeyBranch();
    for (const setting of settings) {
      splitKey(setting.key).reduce((branch, name) => branch.open(name), root).setting = setting;
    }
    return root;
  }

  names(): string[] {
    return [...this.byName.keys()];
  }

  children(name: string, exact: boolean): Branch[] {
    const same = this.byName.get(name);
    const others = exact ? [] : (this.byRelaxedName.get(relaxed(name)) ?? []);
    return same ? [same, ...others.filter((other) => other !== same)] : others;
  }

  private open(name: string): KeyBranch {
    let child = this.byName.get(name);
    if (child) return child;
    this.byName.set(name, (child = new KeyBranch()));
    const spellings = this.byRelaxedName.get(relaxed(name));
    if (spellings) spellings.push(child);
    else this.byRelaxedName.set(relaxed(name), [child]);
    return child;
  }
}

/** For variables, where an underscore may part two levels or two words. */
export class VariableBranch implements Branch {
  readonly isVague = true;

  constructor(
    private readonly key: string,
    readonly setting: Setting | undefined,
    /** The variables below, by the rest of their names. */
    private readonly below: readonly (readonly [string, Setting])[],
  ) {}

  names(): string[] {
    // At the top, these would be all of the process's variables.
    if (this.key === '') return [];
    const names = this.below.map(([rest]) => {
      const first = rest.split('_', 1)[0]!;
      return isIndex(first) ? first : rest.toLowerCase();
    });
    return [...new Set(names)];
  }

  children(name: string): Branch[] {
    const key = joinKey(this.key, name);
    return [...new Set(variableNames(name))].flatMap((spelling) => {
      const setting = this.below.find(([rest]) => rest === spelling)?.[1];
      const below = this.below
        .filter(([rest]) => rest.startsWith(`${spelling}_`))
        .map(([rest, other]) => [rest.slice(spelling.length + 1), other] as const);
      return setting || below.length > 0
        ? [new VariableBranch(key, setting && { ...setting, key }, below)]
        : [];
    });
  }
}
