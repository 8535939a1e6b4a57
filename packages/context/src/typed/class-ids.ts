import type { AbstractClass } from '@haricot/scan';
import { prototypeOf } from '@haricot/scan/internal';
import { NOTHING } from '../support/lists';

/** A class shares its prototype with a Proxy or a function that wraps it. */
export const sharedKeyOf = (type: AbstractClass): object => prototypeOf(type) ?? type;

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
      this.ids.set(sharedKeyOf(type), ids.concat(id));
      this.ownCount++;
    }
    if (this.classes.get(id)?.deref() !== type) this.classes.set(id, new WeakRef(type));
  }

  idsOf(type: AbstractClass): readonly string[] {
    return this.ids.get(sharedKeyOf(type)) ?? this.inherited?.idsOf(type) ?? NOTHING;
  }

  classOf(id: string): AbstractClass | undefined {
    return this.classes.get(id)?.deref() ?? this.inherited?.classOf(id);
  }
}
