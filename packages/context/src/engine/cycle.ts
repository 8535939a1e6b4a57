import type { PlannedBean } from '../plan/planned-bean';
import { beansIn } from '../plan/wiring';
import { postOrder } from '../support/graph';
import { NOTHING } from '../support/lists';
import { Creation } from './creation';
import { DependentWork } from './dependent-work';
import { assertHoldsNoFailure } from './early-references';
import type { Engine } from './engine';
import { GATHER, PAUSE, type Step } from './steps';
import type { Store } from './store';
import type { Work } from './work';

/** In one turn, a member is constructed or finished, or the cycle gets one of the other singletons that it needs. */
type Turn =
  { readonly member: Creation; readonly until: 'constructed' | 'done' } | { readonly dependency: number };

/**
 * Makes beans that need each other: all are constructed, and then each is injected and initialised in Spring's
 * order. They stand or fall together. A stored member pauses until its turn. A prototype between two members runs
 * when the member that needs it does.
 */
export class Cycle extends DependentWork {
  /** How many beans the plan's cycle had when this work began. */
  readonly size: number;
  private readonly turns: Turn[] = [];
  private turn = 0;
  private hasRunMember = false;

  /**
   * A cycle takes over the creations that are under way, since a factory's result can reveal a cycle that the plan did
   * not see.
   */
  constructor(
    engine: Engine,
    private readonly first: PlannedBean,
    store: Store,
    caller: Work,
  ) {
    super(engine, NOTHING, caller, caller.mode);
    const beans = first.cycle!;
    this.canWait = caller.canWait;
    this.refresh = caller.refresh;
    this.outlivesRequests = first.scope === 'singleton';
    this.size = beans.length;

    const members = new Map<PlannedBean, Creation>();
    for (const bean of beans.filter((each) => each.scope === first.scope && store.peek(each) === undefined))
      members.set(bean, (store.creationOf(bean) as Creation | undefined) ?? engine.create(bean, this, store));
    for (const member of members.values()) {
      const earlier = member.cycle;
      this.admit(member);
      this.turns.push({ member, until: 'constructed' });
      if (earlier && !earlier.isOver) earlier.finish(undefined);
    }
    const outside: PlannedBean[] = [];
    for (const bean of postOrder([first], (each) => (each.cycle === beans ? each.dependencies : NOTHING))) {
      if (members.has(bean)) this.turns.push({ member: members.get(bean)!, until: 'done' });
      else if (bean.scope === 'singleton') this.turns.push({ dependency: outside.push(bean) - 1 });
    }
    this.dependencies = outside;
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

  /** From now on, the cycle says when the creation runs. */
  join(creation: Creation): void {
    creation.cycle = this;
    creation.hold(this);
    if (!isBetweenActions(creation)) return;
    creation.state = creation.store ? 'paused' : 'ready';
    creation.awaitedWork = undefined;
    creation.rewind();
    // In a wider cycle, fewer of the member's injections can come before its pause.
    if (creation.instance !== undefined && !isConstructed(creation))
      creation.continueWith(this.stepsFor(creation, creation.remainingSteps));
  }

  /** Whether a member needs a dependency yet. A member is constructed, and may even be used, before it has them all. */
  isDueFor(member: Creation, index: number): boolean {
    if (!member.store || isConstructed(member)) return true;
    if (member.instance === undefined) return index < member.wiring.constructorDependencyCount;
    return member.dependencies[index]!.cycle !== member.bean.cycle;
  }

  /**
   * Puts a pause before the steps that follow a member's construction. A member that may be used before its turn,
   * such as for its factory method, first gets every injection that does not come from the cycle.
   */
  stepsFor({ bean, wiring, store }: Creation, steps: readonly Step[]): readonly Step[] {
    if (!store) return steps;
    const isFactoryOf = (other: PlannedBean): boolean =>
      other.definition.factoryBean !== undefined && other.wiring.prerequisites.at(-1) === bean;
    const mayBeUsedEarly = wiring !== bean.wiring || bean.cycle?.some(isFactoryOf);
    const isFromOutside = (step: Step): boolean =>
      step.kind === 'inject' && beansIn(step.links).every((dependency) => dependency.cycle !== bean.cycle);
    const early = mayBeUsedEarly ? [GATHER, ...steps.filter(isFromOutside)] : [];
    const rest = steps.filter(
      (step) => step.kind !== 'pause' && step.kind !== 'gather' && !early.includes(step),
    );
    return [...early, PAUSE, GATHER, ...rest];
  }

  /** Pauses a constructed member. Returns the cycle as the next work to run, if it was waiting for that member. */
  pause(member: Creation): Work | undefined {
    assertHoldsNoFailure(member);
    member.state = 'paused';
    return this.state === 'waiting' ? this : undefined;
  }

  /** A factory's result that has nothing left to do may be an open connection, so it must be destroyed. */
  dropPausedMember(member: Creation): void {
    const hasMoreToDo = member.remainingSteps.some(({ kind }) => kind === 'inject' || kind === 'init');
    if (member.instance !== undefined && member.bean.definition.factory && !hasMoreToDo)
      member.registerForDestruction();
  }

  protected override isDue(index: number): boolean {
    const turn = this.turns[this.turn]!;
    return 'dependency' in turn && turn.dependency === index;
  }

  private drive(member: Creation, until: 'constructed' | 'done'): Work | undefined {
    if (member.state === 'failed') throw member.result;
    if (member.state === 'done' || (until === 'constructed' && isConstructed(member))) return undefined;
    if (!this.hasRunMember && isBetweenActions(member)) {
      this.hasRunMember = true;
      member.canWait ||= this.canWait;
      return member;
    }
    // As with a single bean, a synchronous caller gives up now, and the cycle goes on all the same.
    this.canWait = true;
    return this.awaitAll([member]);
  }

  /** Takes in a member, and the prototypes through which it needs the other members. */
  private admit(creation: Creation): void {
    this.hold(creation);
    this.refresh ??= creation.refresh;
    this.join(creation);
    for (const dependency of creation.creations ?? [])
      if (dependency instanceof Creation && !dependency.store && dependency.bean.cycle === this.first.cycle)
        this.admit(dependency);
  }
}

/** Whether a member has come as far as it can before all the others are constructed. */
function isConstructed(member: Creation): boolean {
  return member.instance !== undefined && !member.remainingSteps.some(({ kind }) => kind === 'pause');
}

/** Whether none of the user's code is under way in the creation. */
function isBetweenActions(creation: Creation): boolean {
  return creation.state === 'paused' || (!creation.isOver && creation.remainingSteps[0]?.kind === 'gather');
}
