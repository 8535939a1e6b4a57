import { label, type Instance } from './instance';

/** Whose end an object must not outlive. A number is a request. */
export type Owner = number | 'look-up' | 'context' | 'parent';

export function ownerOf({ spec, request }: Instance): Owner {
  return spec.scope === 'request' ? request! : spec.isInParent ? 'parent' : 'context';
}

/** Watches objects through WeakRefs, to tell which of them outlive their owner. */
export class LeakChecker {
  private readonly watched: { name: string; owner: Owner; reference: WeakRef<object> }[] = [];
  private readonly expected = new Set<(typeof this.watched)[number]>();

  watch(name: string, owner: Owner, object: object): void {
    this.watched.push({ name, owner, reference: new WeakRef(object) });
  }

  /** A bean and its instance record hold each other, so either stands for both. */
  watchBean(instance: Instance, owner = ownerOf(instance)): void {
    this.watch(label(instance), owner, instance);
  }

  /** From now on, nothing may keep what these owners had. */
  ended(hasEnded: (owner: Owner) => boolean): void {
    for (const each of this.watched) if (hasEnded(each.owner)) this.expected.add(each);
  }

  get expectedCount(): number {
    return this.expected.size;
  }

  /** Call it after a garbage collection. */
  leaks(): string[] {
    return [...this.expected].filter(({ reference }) => reference.deref()).map(({ name }) => name);
  }
}
