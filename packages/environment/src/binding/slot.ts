import type { HaricotError } from '@haricot/core-io';
import { joinKey, relaxed } from '../settings/key-names';
import { isConfidential, type ValueType } from '../sources/conversion';
import type { Resolved } from '../sources/placeholders';
import type { Data } from './fields';
import { writtenBelow, type WrittenSetting } from './written-settings';

/** `await` and `JSON.stringify` read these names of any object, so they are no fields. */
const PROTOCOL_NAMES = ['then', 'toJSON'];

/** One place in the bound object: what was read for it, and what a schema has shown that it wants there. */
export class Slot {
  value: Resolved | undefined;
  fault: HaricotError | undefined;
  /** The type that the schema wants. It overrides the type of the class's default. `Object` stands for a group. */
  type: ValueType | undefined;
  /** The schema's message about the plain text. It is kept while `type` is only a guess. */
  issueMessage: string | undefined;
  /** Whether its text spells a number or a boolean, and stayed text since its written type is not known. */
  isUnconverted = false;
  /** The names that the schema looked for. */
  readonly schemaNames = new Set<string>();
  /** Whether the schema went through all the keys, as it does for a record or a strict object. */
  isEnumerated = false;
  /** The names that the class, its written types or the schema give the fields of this group. */
  fieldNames: ReadonlySet<string> | undefined;
  readonly children = new Map<string, Slot>();
  private wasSeenEmpty = false;

  constructor(
    readonly key: string,
    readonly depth = 0,
    readonly written: WrittenSetting = {},
    private readonly parent?: Slot,
  ) {}

  child(name: string): Slot {
    let child = this.children.get(name);
    if (!child) {
      child = new Slot(joinKey(this.key, name), this.depth + 1, writtenBelow(this.written, name), this);
      this.children.set(name, child);
    }
    return child;
  }

  /** Whether a variable below this slot belongs to a sibling field, as `LIMITS_MODE` does to `limitsMode`. */
  belongsToSibling(name: string): boolean {
    const { parent } = this;
    return [...(parent?.fieldNames ?? [])].some(
      (each) => relaxed(joinKey(parent!.key, each)) === relaxed(this.key + name),
    );
  }

  /** Lists this slot and all below it, parents first. */
  all(): Slot[] {
    return [this, ...[...this.children.values()].flatMap((child) => child.all())];
  }

  /** Lists the texts at or below this slot that no message may quote. */
  secrets(): string[] {
    return this.all().flatMap(({ value }) => (value && isConfidential(value) ? [value.text] : []));
  }

  /** Records that the schema wants this name, and returns whether that is new. */
  addSchemaName(name: string): boolean {
    return !this.schemaNames.has(name) && Boolean(this.schemaNames.add(name));
  }

  /**
   * Wraps a group in a proxy that records what the schema reads, and calls `onLearned` on anything new. A schema that
   * enumerates the keys reads them all, wanted or not. So it gets the group empty once, and then reads only its own
   * names.
   */
  watch(group: Data, onLearned: () => void): Data {
    const isEmptied = this.isEnumerated && !this.wasSeenEmpty;
    const shown = isEmptied ? {} : group;
    let isEnumerating = false;
    const noteVisit = (): void => {
      if (!isEmptied || this.wasSeenEmpty) return;
      this.wasSeenEmpty = true;
      onLearned();
    };
    const note = (name: string | symbol): void => {
      noteVisit();
      if (typeof name !== 'string' || name in Object.prototype || PROTOCOL_NAMES.includes(name)) return;
      if (!(isEnumerating && Object.hasOwn(shown, name)) && this.addSchemaName(name)) onLearned();
    };
    const reads: ProxyHandler<Data> = {
      get: (target, name): unknown => (note(name), Reflect.get(target, name)),
      has: (target, name) => (note(name), Reflect.has(target, name)),
    };
    return new Proxy(shown, {
      ...reads,
      // Joi reads from a copy with the same prototype, where every name that the copy lacks arrives.
      getPrototypeOf: (target) => (isEmptied ? new Proxy({}, reads) : Reflect.getPrototypeOf(target)),
      ownKeys: (target) => {
        noteVisit();
        if (!this.isEnumerated) onLearned();
        isEnumerating = this.isEnumerated = true;
        return Reflect.ownKeys(target);
      },
    });
  }
}
