import type { PlannedBean } from '../plan/planned-bean';
import { postOrder } from '../support/graph';
import { NOTHING } from '../support/lists';
import { Creation } from './creation';
import { assertHoldsNoFailure } from './early-references';
import type { Engine } from './engine';
import { Gathering } from './gathering';
import type { Store } from './store';
import type { Work } from './work';

/** A member is constructed or finished, or the cycle gets one more of the singletons that it needs. */
type Turn = { readonly member: Creation; readonly until: 'constructed' | 'done' } | { readonly need: number };

/**
 * Beans that need each other are made together: all are constructed, and then each is injected and
 * initialised in Spring's order. They stand or fall together.
 */
export class Cycle extends Gathering {
  /** How many beans the plan had in it. */
  readonly size: number;
  private readonly turns: Turn[] = [];
  private turn = 0;
  private hasRunMember = false;

  /** It takes in the creations that are under way: a factory's result can show a cycle that the plan did not. */
  constructor(
    engine: Engine,
    private readonly first: PlannedBean,
    store: Store,
    asker: Work,
  ) {
    super(engine, NOTHING, asker, asker);
    const beans = first.cycle!;
    const members = new Map<PlannedBean, Creation>();
    this.size = beans.length;
    for (const bean of beans.filter(({ scope }) => scope === first.scope)) {
      const found = store.find(bean) ?? engine.create(bean, this, store);
      if (found instanceof Creation) members.set(bean, found);
    }
    for (const member of members.values()) {
      const earlier = member.cycle;
      this.admit(member);
      this.turns.push({ member, until: 'constructed' });
      if (earlier instanceof Cycle && !earlier.isOver) earlier.finish(undefined);
    }
    const outside: PlannedBean[] = [];
    for (const bean of postOrder([first], (each) => (each.cycle === beans ? each.needs : NOTHING))) {
      if (members.has(bean)) this.turns.push({ member: members.get(bean)!, until: 'done' });
      else if (bean.scope === 'singleton') this.turns.push({ need: outside.push(bean) - 1 });
    }
    this.needs = outside;
  }

  override get isShared(): boolean {
    return this.first.scope === 'singleton';
  }

  advance(): Work | undefined {
    for (; this.turn < this.turns.length; this.turn++, this.hasRunMember = false) {
      const turn = this.turns[this.turn]!;
      const first = 'member' in turn ? this.drive(turn.member, turn.until) : this.gather();
      if (first || this.state !== 'running') return first;
    }
    assertHoldsNoFailure(this);
    return this.finish(undefined);
  }

  protected override wants(index: number): boolean {
    const turn = this.turns[this.turn]!;
    return 'need' in turn && turn.need === index;
  }

  private drive(member: Creation, until: 'constructed' | 'done'): Work | undefined {
    if (member.state === 'failed') throw member.result;
    if (member.state === 'done' || (until === 'constructed' && member.isConstructed)) return undefined;
    if (!this.hasRunMember && member.isBetweenActions) {
      this.hasRunMember = true;
      member.canWait ||= this.canWait;
      return member;
    }
    // As with one bean, its caller may give up on it now, and it goes on all the same.
    this.canWait = true;
    return this.awaitAll([member]);
  }

  /** Also the prototypes through which it needs the other members. */
  private admit(creation: Creation): void {
    this.hold(creation);
    this.onFailure ??= creation.onFailure;
    creation.join(this);
    for (const value of creation.values)
      if (value instanceof Creation && !value.store && value.bean.cycle === this.first.cycle)
        this.admit(value);
  }
}
