export interface Graph<T> {
  readonly size: number;
  /** A number below `size`, or -1 for a node that is to be passed over. */
  numberOf(node: T): number;
  edgesOf(node: T): readonly T[];
}

/**
 * Tarjan's algorithm, as a loop. Calls `found` with each set of nodes that reach each other, after
 * every set that it reaches.
 */
export function forEachComponent<T>(graph: Graph<T>, roots: readonly T[], found: (nodes: T[]) => void): void {
  const DONE = 0x7fffffff;
  const visit = new Int32Array(graph.size);
  const low = new Int32Array(graph.size);
  const open: T[] = [];
  type Visit = { node: T | undefined; number: number; edges: readonly T[]; next: number; from?: Visit };
  let step: Visit = { node: undefined, number: -1, edges: roots, next: 0, from: undefined };
  let clock = 0;

  for (;;) {
    const { node, number, edges, from } = step;
    if (step.next < edges.length) {
      const target = edges[step.next]!;
      const reached = graph.numberOf(target);
      // An edge is taken twice: to enter its target, and to learn how far back that one reaches.
      if (reached >= 0 && visit[reached] === 0) {
        visit[reached] = low[reached] = ++clock;
        open.push(target);
        step = { node: target, number: reached, edges: graph.edgesOf(target), next: 0, from: step };
        continue;
      }
      if (from && reached >= 0 && low[reached]! < low[number]!) low[number] = low[reached]!;
      step.next++;
      continue;
    }
    if (!from) return;
    step = from;
    if (low[number] !== visit[number]) continue;
    const component = open.at(-1) === node ? [open.pop()!] : open.splice(open.lastIndexOf(node!));
    for (let i = 0; i < component.length; i++) low[graph.numberOf(component[i]!)] = DONE;
    found(component);
  }
}

/** Lists the nodes that `roots` reach, depth first: each comes after its targets, except where they form a cycle. */
export function postOrder<T>(roots: Iterable<T>, edgesOf: (node: T) => readonly T[]): T[] {
  const order: T[] = [];
  const seen = new Set<T>();
  const path: { node?: T; rest: Iterator<T> }[] = [{ rest: roots[Symbol.iterator]() }];
  for (let step = path.at(-1); step; step = path.at(-1)) {
    const next = step.rest.next();
    if (next.done) {
      path.pop();
      if (path.length > 0) order.push(step.node!);
    } else if (!seen.has(next.value)) {
      seen.add(next.value);
      path.push({ node: next.value, rest: edgesOf(next.value).values() });
    }
  }
  return order;
}

/** The shortest way from `start`, by at least one edge, to `goal`: both ends included. */
export function shortestPath<T>(start: T, goal: T, edgesOf: (node: T) => Iterable<T>): T[] | undefined {
  const cameFrom = new Map<T, T>([[start, start]]);
  for (const node of cameFrom.keys()) {
    for (const target of edgesOf(node)) {
      if (target === goal) {
        const path = [goal, node];
        while (path.at(-1) !== start) path.push(cameFrom.get(path.at(-1)!)!);
        return path.reverse();
      }
      if (!cameFrom.has(target)) cameFrom.set(target, node);
    }
  }
  return undefined;
}
