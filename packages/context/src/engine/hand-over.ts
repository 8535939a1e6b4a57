import type { PlannedBean } from '../plan/planned-bean';
import type { Wiring } from '../plan/wiring';
import { now } from '../support/process-state';
import { Creation } from './creation';
import type { Engine } from './engine';
import { LookupRun } from './lookup-run';
import type { Step } from './steps';
import type { Store } from './store';
import { CompiledRun, type CallMode, type Outcome, type Work } from './work';

/** One bean in the tree that compiled code makes. */
export interface CompiledBean {
  readonly bean: PlannedBean;
  readonly wiring: Wiring;
  readonly parent: CompiledBean | undefined;
  readonly dependencies: readonly CompiledDependency[];
  /** The number of the variable that holds it. */
  readonly variable: number;
}

/** A dependency in compiled code. Either the code makes it too, or its instance existed when the code was compiled. */
export interface CompiledDependency {
  /** The JavaScript expression that gives its value. */
  readonly source: string;
  readonly node?: CompiledBean;
  readonly instance?: unknown;
}

/** One step of compiled code. */
export interface Position {
  readonly node: CompiledBean;
  /** The step itself, followed by the remaining steps of the same bean. */
  readonly steps: readonly Step[];
  readonly isConstructed: boolean;
}

/** The work that the engine would have by now: the look-up, and the unfinished creations from its bean down. */
interface Unfinished {
  readonly request: Store | undefined;
  readonly lookup: LookupRun;
  readonly creations: readonly (readonly [CompiledBean, Creation])[];
}

/** Turns the place that compiled code has reached into work for the engine. */
export class HandOver extends CompiledRun {
  /** Compiled code keeps these three up to date: its position, its request, and its latest request bean. */
  at = 0;
  requestId = -1;
  instance: unknown = undefined;
  private readonly positions: Position[] = [];
  private unfinished: Unfinished | undefined = undefined;

  constructor(
    private readonly engine: Engine,
    private readonly root: PlannedBean,
  ) {
    super();
  }

  get bean(): PlannedBean {
    return this.positions[this.at]!.node.bean;
  }

  addPosition(position: Position): number {
    return this.positions.push(position) - 1;
  }

  /** Starts each unfinished request bean in its store, so that a look-up from the running step finds it there. */
  toWork(request = this.requestIfCurrent()): Work {
    const { node, steps, isConstructed } = this.positions[this.at]!;
    const path: CompiledBean[] = [];
    for (let next: CompiledBean | undefined = node; next; next = next.parent) path.unshift(next);
    const lookup = new LookupRun(this.engine, this.root, undefined, { canWait: false });
    let caller: Work = lookup;
    caller.enter();
    const creations = path.map((each) => {
      const creation = new Creation(this.engine, each.bean, caller, each.bean.isScoped ? request : undefined);
      (caller = creation).enter();
      return [each, creation] as const;
    });
    const last = creations.at(-1)![1];
    last.continueWith(steps);
    if (isConstructed) last.wiring = node.wiring;
    if (isConstructed && node.bean.isScoped) last.instance = this.instance;
    this.unfinished = { request, lookup, creations };
    return last;
  }

  /** Gives the look-up for the engine to finish, from the `outcome` of the step at which compiled code stopped. */
  stop(
    mode: CallMode,
    request: Store | undefined,
    variables: readonly unknown[],
    instance: unknown,
    outcome: Outcome,
  ): LookupRun {
    if (!this.unfinished || this.unfinished.request !== request) this.toWork(request);
    const { lookup, creations } = this.unfinished!;
    lookup.takeOver(mode, [], creations[0]![1]);
    creations.forEach(([{ dependencies }, creation], depth) => {
      const [nextNode, next] = creations[depth + 1] ?? [];
      const count = next ? dependencies.findIndex(({ node }) => node === nextNode) : dependencies.length;
      const values = dependencies
        .slice(0, count)
        .map((dependency) => (dependency.node ? variables[dependency.node.variable] : dependency.instance));
      creation.takeOver(mode, values, next);
    });
    const [node, last] = creations.at(-1)!;
    if (this.positions[this.at]!.isConstructed)
      [last.instance, last.result] = [instance, variables[node.variable]];
    last.takeOutcome(outcome);
    now.running = this.unfinished = this.instance = undefined;
    return lookup;
  }

  /** The running step may have entered another request. Only an id is kept, since storing a new object is slow. */
  private requestIfCurrent(): Store | undefined {
    const request = this.engine.stores.currentRequest;
    return request?.requestId === this.requestId ? request : undefined;
  }
}
