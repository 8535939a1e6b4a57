import { isIndex, joinKey, relaxed, splitKey, variableNames } from './key-names';
import type { Setting } from './setting';

/** What one source holds at and below one key. Binding walks these in step with the class. */
export interface Branch {
  readonly setting: Setting | undefined;
  /** True if the source can't tell for certain what lies below: `DB_POOL_SIZE` may or may not be under `db.pool`. */
  readonly isAmbiguous: boolean;
  /** The names one level down, as the source spells them. */
  names(): string[];
  /** Finds the branches under `name` and, unless `exact` is set, under its other spellings. */
  children(name: string, exact: boolean): Branch[];
}

/** A branch of a source whose keys spell out their paths, such as a file. */
export class KeyBranch implements Branch {
  setting: Setting | undefined;
  readonly isAmbiguous = false;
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

/** Variables' names, split at each underscore. */
interface Words {
  setting?: Setting;
  readonly next: Map<string, Words>;
}

/** A branch of environment variables, in whose names an underscore may separate two levels or two words. */
export class VariableBranch implements Branch {
  readonly isAmbiguous = true;

  private constructor(
    private readonly key: string,
    private readonly words: Words,
  ) {}

  static of(variables: Iterable<Setting>): VariableBranch {
    const root: Words = { next: new Map() };
    for (const setting of variables) {
      // A .env file may spell a key as it is.
      const name = setting.key.includes('.') ? variableNames(setting.key)[0] : setting.key;
      let words = root;
      for (const word of name.split('_')) {
        if (!words.next.has(word)) words.next.set(word, { next: new Map() });
        words = words.next.get(word)!;
      }
      words.setting = setting;
    }
    return new VariableBranch('', root);
  }

  get setting(): Setting | undefined {
    return this.words.setting && { ...this.words.setting, key: this.key };
  }

  /** An index is a level of its own. Otherwise all the rest of a variable's name is taken for one name. */
  names(): string[] {
    // The root lists no names, since they would be all of the process's variables.
    if (this.key === '') return [];
    const names: string[] = [];
    const pending = [...this.words.next];
    for (const [name, words] of pending) {
      if (words.setting || isIndex(name)) names.push(name.toLowerCase());
      if (!isIndex(name)) for (const [word, next] of words.next) pending.push([`${name}_${word}`, next]);
    }
    return names;
  }

  children(name: string): Branch[] {
    return [...new Set(variableNames(name))].flatMap((spelling) => {
      let words: Words | undefined = this.words;
      for (const word of spelling.split('_')) words = words?.next.get(word);
      return words ? [new VariableBranch(joinKey(this.key, name), words)] : [];
    });
  }
}
