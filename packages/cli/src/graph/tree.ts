import { paint } from '../support/output';
import type { Edge, GraphNode } from './nodes';

/** A deeper branch goes on as a tree of its own, so that no line outgrows the terminal. */
const DEEPEST = 12;

interface Row {
  readonly edge: Edge;
  readonly depth: number;
  /** What is drawn before this row, and before its children. */
  readonly lead: string;
  readonly indent: string;
}

/** Each bean's needs are listed once, so the tree has a line for each edge, however much is shared. */
export function toTree(nodes: readonly GraphNode[]): string {
  const needed = new Set(nodes.flatMap(({ edges }) => edges.map(({ to }) => to)));
  const listed = new Set<GraphNode>();
  const lines: string[] = [];

  function draw(root: GraphNode, continued: Set<GraphNode>): void {
    const path: GraphNode[] = [];
    const rows: Row[] = [{ edge: { kind: 'direct', to: root }, depth: 0, lead: '', indent: '' }];
    for (let row = rows.pop(); row; row = rows.pop()) {
      const { edge, depth, lead, indent } = row;
      const node = edge.to;
      path.length = depth;
      let note = '';
      if (path.includes(node)) note = ' (cycle)';
      else if (node.edges.length > 0 && listed.has(node)) note = ' (see above)';
      else if (node.edges.length > 0 && depth === DEEPEST) {
        note = ' (see below)';
        continued.add(node);
      }
      lines.push(paint('dim', lead) + describe(edge) + paint('dim', note));
      if (note) continue;
      listed.add(node);
      path.push(node);
      node.edges.toReversed().forEach((child, fromLast) => {
        const [branch, trunk] = fromLast === 0 ? ['└─', '   '] : ['├─', '│  '];
        rows.push({ edge: child, depth: depth + 1, lead: `${indent}${branch} `, indent: indent + trunk });
      });
    }
  }

  // First what nothing needs. What is left after that hangs on a cycle.
  for (const start of [
    ...nodes.filter((node) => !needed.has(node)),
    ...nodes.filter(({ edges }) => edges.length > 0),
  ]) {
    const roots = new Set([start]);
    for (const root of roots) if (!listed.has(root)) draw(root, roots);
  }
  return lines.join('\n');
}

function describe({ kind, to, type }: Edge): string {
  if (kind === 'broken') return paint('red', `✗ ${to.name} (broken)`);
  const isRepeat = type === to.type && !type?.includes('<');
  return [
    kind === 'factory' && paint('dim', 'made by'),
    (kind === 'provider' || kind === 'lazy') && paint('magenta', `${kind} ⇢`),
    to.name,
    to.type && paint('dim', `(${to.type})`),
    type && !isRepeat && paint('dim', `as ${type}`),
    to.traits.length > 0 && paint(to.look === 'prototype' ? 'yellow' : 'cyan', `[${to.traits.join(', ')}]`),
    to.problems.length > 0 && paint('red', `! ${to.problems.join(', ')}`),
  ]
    .filter(Boolean)
    .join(' ');
}
