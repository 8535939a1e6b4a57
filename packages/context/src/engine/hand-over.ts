import type { PlannedBean } from '../plan/planned-bean';
import type { Wiring } from '../plan/wiring';
import { Creation } from './creation';
import type { Engine } from './engine';
import { LookupRun, type Asker } from './lookup-run';
import { isAfterConstruction, type Step } from './steps';
import type { Store } from './store';
import { now, run, type Outcome, type UnrecordedRun, type Work } from './work';

/** One bean in the tree that compiled code makes. */
export interface Node {
  readonly bean: PlannedBean;
  readonly wiring: Wiring;
  readonly parent: Node | undefined;
  readonly needs: readonly Need[];
  /** The number of the variable that holds it. */
  readonly variable: number;
}

/** A need as compiled code has it: made by the code too, or there before. */
export interface Need {
  /** The expression for it. */
  readonly source: string;
  readonly node?: Node;
  readonly instance?: unknown;
}

interface Position {
  readonly node: Node;
  readonly steps: readonly Step[];
  readonly index: number;
}

/** Turns the place that compiled code has reached into the creations that the engine would have by then. */
export class HandOver implements UnrecordedRun {
  /** The engine has run the same steps 32 times. */
  readonly knowsItsLookups = true;
  /** Compiled code keeps these three up to date: its position, its request, and its latest request bean. */
  at = 0;
  requestId = -1;
  instance: unknown = undefined;
  private readonly positions: Position[] = [];
  private chain:
    { request: Store | undefined; lookup: LookupRun; creations: [Node, Creation][] } | undefined = undefined;

  constructor(
    private readonly engine: Engine,
    private readonly root: PlannedBean,
  ) {}

  get bean(): PlannedBean {
    return this.positions[this.at]!.node.bean;
  }

  addPosition(position: Position): number {
    return this.positions.push(position) - 1;
  }

  /** Starts each unfinished request bean in its store, so that a look-up from the running step finds it there. */
  toWork(request = this.requestIfCurrent()): Work {
    const { node, steps, index } = this.positions[this.at]!;
    const path: Node[] = [];
    for (let next: Node | undefined = node; next; next = next.parent) path.unshift(next);
    const lookup = new LookupRun(this.engine, this.root, undefined, { canWait: false });
    let last: Work = lookup.enter();
    const creations = path.map((each): [Node, Creation] => {
      const creation = new Creation(this.engine, each.bean, last, each.bean.isScoped ? request : undefined);
      last = creation.enter();
      return [each, creation];
    });
    const isConstructed = isAfterConstruction(steps);
    const wiring = isConstructed ? node.wiring : node.bean.wiring;
    creations
      .at(-1)![1]
      .skipTo(wiring, steps, index, isConstructed && node.bean.isScoped ? this.instance : undefined);
    this.chain = { request, lookup, creations };
    return (now.running = last);
  }

  /** Lets the engine finish the look-up, from the `outcome` of the step at which compiled code stopped. */
  handOver(
    asker: Asker,
    request: Store | undefined,
    variables: readonly unknown[],
    instance: unknown,
    outcome: Outcome,
  ): unknown {
    if (!this.chain || this.chain.request !== request) this.toWork(request);
    const { lookup, creations } = this.chain!;
    lookup.restore([creations[0]![1]], asker);
    creations.forEach(([{ needs }, creation], depth) => {
      const [unfinished, next] = creations[depth + 1] ?? [];
      const gathered = next
        ? needs.slice(
            0,
            needs.findIndex(({ node }) => node === unfinished),
          )
        : needs;
      const values = gathered.map((need) => (need.node ? variables[need.node.variable] : need.instance));
      creation.restore(next ? [...values, next] : values, asker);
    });
    const [node, last] = creations.at(-1)!;
    const isConstructed = isAfterConstruction(this.positions[this.at]!.steps);
    last.adopt(outcome, isConstructed ? instance : undefined, variables[node.variable]);
    now.running = this.chain = this.instance = undefined;
    return run(lookup).answerOrSelf();
  }

  /** The running step may have entered another request. An id is kept, since storing a young object is slow. */
  private requestIfCurrent(): Store | undefined {
    const request = this.engine.stores.currentRequest;
    return request?.id === this.requestId ? request : undefined;
  }
}
