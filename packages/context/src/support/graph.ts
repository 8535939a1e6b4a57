/** A graph of the integers below `size`. */
export interface Graph {
  readonly size: number;
  edgesOf(node: number): readonly number[];
}

/**
 * Tarjan's algorithm, as a loop. Calls `found` with each set of nodes that reach each other, after
 * every set that it reaches.
 */
export function forEachComponent(
  graph: Graph,
  roots: Iterable<number>,
  found: (nodes: number[]) => void,
): void {
  const DONE = 0x7fffffff;
  const visit = new Int32Array(graph.size);
  const low = new Int32Array(graph.size);
  const open: number[] = [];
  const path: { node: number; edges: readonly number[]; next: number }[] = [];
  let clock = 0;

  const enter = (node: number): void => {
    visit[node] = low[node] = ++clock;
    open.push(node);
    path.push({ node, edges: graph.edgesOf(node), next: 0 });
  };

  for (const root of roots) {
    if (visit[root] === 0) enter(root);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const { node } = step;
      const target = step.edges[step.next];
      if (target !== undefined) {
        // An edge is taken twice: to enter its target, and to learn how far back that one reaches.
        if (visit[target] === 0) enter(target);
        else {
          low[node] = Math.min(low[node]!, low[target]!);
          step.next++;
        }
        continue;
      }
      path.pop();
      if (low[node] !== visit[node]) continue;
      const component = open.splice(open.lastIndexOf(node));
      for (const member of component) low[member] = DONE;
      found(component);
    }
  }
}

/** What `roots` reach, each after what it reaches first. */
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
