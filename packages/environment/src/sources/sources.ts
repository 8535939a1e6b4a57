import { HaricotError } from '@haricot/core-io';
import { flatten, treeOf } from '../formats/tree';
import { KeyBranch, VariableBranch, type Branch } from '../settings/branches';
import { camelCase, joinKey, kebabCase, relaxed, variableNames } from '../settings/key-names';
import { quoteKey } from '../settings/secrets';
import type { Setting } from '../settings/setting';
import type { PropertyLookup } from './environment';

/** A source that knows where each of its values came from. */
export abstract class Source implements PropertyLookup {
  private spellings: Map<string, string> | undefined;

  constructor(readonly name: string) {}

  abstract getPropertyNames(): Iterable<string>;
  abstract root(): Branch;
  protected abstract get(key: string): Setting | undefined;

  getProperty(key: string): string | undefined {
    return this.find(key)?.text;
  }

  /** The key's value, or the list of `key[0]`, `key[1]` and so on. */
  find(key: string): Setting | undefined {
    const single = this.get(key);
    if (single) return single;
    const items: Setting[] = [];
    for (let item; (item = this.get(`${key}[${items.length}]`));) items.push(item);
    if (!items[0]) return undefined;
    const stray = this.get(`${key}[${items.length + 1}]`);
    if (stray) throw gapInList(key, items.length, stray.origin);
    return { key, text: items.map((item) => item.text).join(','), origin: items[0].origin, items };
  }

  /** What the source holds under another spelling of the key, such as `db.poolSize` for `db.pool-size`. */
  findRespelled(key: string): Setting | undefined {
    for (const spelling of this.spellingsOf(key)) {
      const setting = spelling === key ? undefined : this.find(spelling);
      if (setting) return { ...setting, key, spelling };
    }
    return undefined;
  }

  /** Lists the other spellings under which this source may hold the key. */
  protected spellingsOf(key: string): string[] {
    const plain = relaxed(key);
    const spelling = (this.spellings ??= bySpelling(this.getPropertyNames())).get(plain);
    return spelling === undefined ? [plain] : [spelling, plain];
  }
}

/** The keys and lists by their relaxed names. One that is its own relaxed name needs no entry. */
function bySpelling(names: Iterable<string>): Map<string, string> {
  const spellings = new Map<string, string>();
  for (const name of names) {
    const plain = relaxed(name);
    if (plain === name) continue;
    spellings.set(plain, name);
    if (name.endsWith('[0]')) spellings.set(plain.slice(0, -3), name.slice(0, -3));
  }
  return spellings;
}

export function gapInList(key: string, index: number, origin: string | undefined): HaricotError {
  const lines = [
    `the list ${quoteKey(key)} has no value at [${index}]`,
    ...(origin === undefined ? [] : [`A later item is set in ${origin}`]),
    'Give the whole list in one source, numbered from 0.',
  ];
  return new HaricotError('INVALID_VALUE', lines.join('\n'));
}

/** A file, a YAML document or the `properties` option. */
export class TableSource extends Source {
  private readonly settings = new Map<string, Setting>();
  private tree: Branch | undefined;

  constructor(name: string, settings: readonly Setting[]) {
    super(name);
    for (const setting of settings) this.settings.set(setting.key, setting);
  }

  getPropertyNames(): Iterable<string> {
    return this.settings.keys();
  }

  root(): Branch {
    return (this.tree ??= KeyBranch.of(this.settings.values()));
  }

  protected get(key: string): Setting | undefined {
    return this.settings.get(key);
  }
}

/** The process's variables or a .env file, where `DB_POOL_SIZE` answers `db.pool-size`. */
export class VariableSource extends Source {
  private constructor(
    name: string,
    readonly getPropertyNames: () => Iterable<string>,
    private readonly variable: (name: string) => Setting | undefined,
  ) {
    super(name);
  }

  static ofProcess(): VariableSource {
    return new VariableSource(
      'environment variables',
      // Windows ignores the case of a variable's name, so binding must too.
      () =>
        Object.keys(process.env).map((name) => (process.platform === 'win32' ? name.toUpperCase() : name)),
      (key) => {
        const text = process.env[key];
        return typeof text === 'string'
          ? { key, text, origin: `the environment variable ${key}` }
          : undefined;
      },
    );
  }

  static ofFile(file: string, settings: readonly Setting[]): VariableSource {
    const byName = new Map<string, Setting>();
    for (const setting of settings) byName.set(setting.key, setting);
    return new VariableSource(
      file,
      () => byName.keys(),
      (name) => byName.get(name),
    );
  }

  root(): Branch {
    return VariableBranch.of([...this.getPropertyNames()].flatMap((name) => this.variable(name) ?? []));
  }

  /** Only a variable that is spelled as a key has other spellings: `HOST_NAME` is not `hostname`. */
  protected override spellingsOf(key: string): string[] {
    return key.includes('.') ? super.spellingsOf(key) : [];
  }

  protected get(key: string): Setting | undefined {
    const [words, joined] = variableNames(key);
    const setting = this.variable(key) ?? this.variable(words) ?? this.variable(joined);
    return setting && { ...setting, key };
  }
}

/** A user's source. It is asked afresh each time, as its answers may change. */
export class LookupSource extends Source {
  constructor(readonly lookup: PropertyLookup) {
    super(lookup.name);
  }

  getPropertyNames(): Iterable<string> {
    return this.lookup.getPropertyNames?.() ?? [];
  }

  override find(key: string): Setting | undefined {
    return new TableSource(this.name, this.settingsAt(key)).find(key) ?? super.find(key);
  }

  root(): Branch {
    if (!this.lookup.getPropertyNames) return this.probe('');
    return KeyBranch.of([...this.getPropertyNames()].flatMap((key) => this.settingsAt(key)));
  }

  protected get(key: string): Setting | undefined {
    return this.settingsAt(key).find((setting) => setting.key === key);
  }

  protected override spellingsOf(key: string): string[] {
    if (!this.lookup.getPropertyNames) {
      return [...new Set([kebabCase(key), key.replace(/[^.[\]]+/g, camelCase)])];
    }
    const plain = relaxed(key);
    return [...this.getPropertyNames()]
      .flatMap((name) => (name.endsWith('[0]') ? [name, name.slice(0, -3)] : name))
      .filter((name) => relaxed(name) === plain);
  }

  private settingsAt(key: string): Setting[] {
    const value = this.lookup.getProperty(key);
    const origin = `the source ${quoteKey(this.name)}`;
    return value === undefined || value === null ? [] : flatten(treeOf(value, origin), origin, key);
  }

  /** Without a list of its keys, a source can only be asked for the names that the class knows. */
  private probe(key: string): Branch {
    return {
      setting: key === '' ? undefined : this.find(key),
      isAmbiguous: true,
      names: () => [],
      children: (name) => [...new Set([name, kebabCase(name)])].map((each) => this.probe(joinKey(key, each))),
    };
  }
}
