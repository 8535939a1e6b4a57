import type { AbstractClass } from '@haricot/scan';
import { prototypeOf } from '@haricot/scan/internal';
import { NOTHING } from '../support/lists';

/** A class shares its prototype with a Proxy or a function that wraps it. */
export const sharedKeyOf = (type: AbstractClass): object => prototypeOf(type) ?? type;

/** The id of a class's own declaration is a fact of that class, so all contexts share it. */
const ownIds = new WeakMap<object, readonly [string]>();
const references = new WeakMap<AbstractClass, WeakRef<AbstractClass>>();

export function declareOwnId(type: AbstractClass, id: string): void {
  ownIds.set(sharedKeyOf(type), [id]);
}

/** Associates classes with type ids. It keeps no class alive, since a factory may make a new one for each result. */
export class ClassIds {
  private readonly ids = new WeakMap<object, readonly string[]>();
  private readonly classes = new Map<string, WeakRef<AbstractClass>>();
  private ownCount = 0;

  /** The associations of `inherited` count too, unless an id is given to another class here. */
  constructor(private readonly inherited?: ClassIds) {}

  /** The number of associations. What was derived before it last changed may be incomplete. */
  get count(): number {
    return this.ownCount + (this.inherited?.count ?? 0);
  }

  associate(id: string, type: AbstractClass): void {
    const ids = this.idsOf(type);
    if (!ids.includes(id)) {
      this.ids.set(sharedKeyOf(type), [...ids, id]);
      this.ownCount++;
    }
    let reference = references.get(type);
    if (!reference) references.set(type, (reference = new WeakRef(type)));
    this.classes.set(id, reference);
  }

  idsOf(type: AbstractClass): readonly string[] {
    const key = sharedKeyOf(type);
    return this.ids.get(key) ?? this.inherited?.ids.get(key) ?? ownIds.get(key) ?? NOTHING;
  }

  classOf(id: string): AbstractClass | undefined {
    return this.classes.get(id)?.deref() ?? this.inherited?.classOf(id);
  }
}
