import { relaxed, splitKey } from '../settings/key-names';

/** A setting that fills no field, and looks like a typo of one. */
interface NearMiss {
  readonly key: string;
  readonly origin: string | undefined;
  /** The key that would fill the field. */
  readonly meant: string;
}

/** Which settings and profiles a start has asked for. What nobody asked for may be misspelled. */
export class Usage {
  readonly nearMisses: NearMiss[] = [];
  private readonly keys = new Set<string>();
  private readonly profiles = new Set<string>();
  private isOver = false;

  constructor(private readonly parent: Usage | undefined) {}

  noteKey(key: string): void {
    if (!this.isOver) this.keys.add(key);
  }

  noteProfiles(expressions: readonly string[]): void {
    if (this.isOver) return;
    for (const name of expressions.join().match(/[^\s,()&|!]+/g) ?? []) this.profiles.add(name);
  }

  /** Stops recording, since a running app may ask for any number of keys, which must not pile up here. */
  end(): void {
    this.isOver = true;
  }

  /** Whether this key was asked for, or one below it. */
  hasKey(key: string): boolean {
    return [...this.keys].some((asked) => isWithin(asked, key)) || (this.parent?.hasKey(key) ?? false);
  }

  profileNames(): string[] {
    return [...this.profiles, ...(this.parent?.profileNames() ?? [])];
  }
}

/** Whether `key` is `prefix` or lies below it, in any spelling. */
export function isWithin(key: string, prefix: string): boolean {
  const parts = splitKey(relaxed(key));
  return splitKey(relaxed(prefix)).every((part, index) => part === parts[index]);
}
