import type { InspectedBean, InspectedDependency, Inspection, Problem } from 'haricot';
import { printable } from '../support/output';
import { isAbout, isFactory } from './select';

/** What every drawing shows of a bean, or of a key that nothing fits. */
export interface GraphNode {
  /** Safe in every format, which a name is not. */
  readonly id: string;
  readonly name: string;
  /** Its class, where the name does not tell it, the types that it declares, and those that it is injected as. */
  readonly type?: string;
  readonly look: keyof typeof COLOURS;
  /** Its scope, unless it is a singleton, and `lazy`. */
  readonly traits: readonly string[];
  /** The codes of the problems that were found in it. */
  readonly problems: readonly string[];
  readonly edges: Edge[];
}

export interface Edge {
  readonly kind: InspectedDependency['kind'] | 'factory';
  readonly to: GraphNode;
  /** The type that asks for it, as written, where the name does not tell it. */
  readonly type?: string;
}

/** Dark text on a light fill reads on any page. */
export const COLOURS = {
  singleton: { fill: '#e3f4e1', line: '#4c9a52' },
  prototype: { fill: '#fff1cc', line: '#c08a00' },
  scoped: { fill: '#dcecff', line: '#3f87dc' },
  broken: { fill: '#ffe3e0', line: '#e5484d' },
};
export const TEXT_COLOUR = '#1f2328';
/** Lines and their labels lie on the page itself, so they take tones that show on white and on black. */
export const GREY = '#7d8590';
export const VIOLET = '#986ee2';
export const RED = COLOURS.broken.line;

export function nodesOf({ beans, problems }: Inspection): GraphNode[] {
  const asked = new Map(beans.map(({ id }) => [id, new Set<string>()]));
  for (const { target, type } of beans.flatMap(({ dependencies }) => dependencies))
    for (const name of namesIn(type)) asked.get(target)?.add(name);
  const nodes = beans.map((bean, index) => nodeOf(bean, `n${index}`, problems, asked.get(bean.id)!));
  const byId = new Map(beans.map(({ id }, index) => [id, nodes[index]!]));
  const missing = new Map<string, GraphNode>();
  const missingNode = (key: string): GraphNode => {
    const id = `x${missing.size}`;
    if (!missing.has(key))
      missing.set(key, { id, name: printable(key), look: 'broken', traits: [], problems: [], edges: [] });
    return missing.get(key)!;
  };
  for (const { id, dependencies } of beans) {
    const distinct = new Map(dependencies.map((edge) => [`${edge.kind} ${edge.target} ${edge.type}`, edge]));
    for (const edge of distinct.values()) {
      const { target } = edge;
      const kind = isFactory(edge) ? 'factory' : edge.kind;
      const to = (kind !== 'broken' && byId.get(target)) || missingNode(target);
      const type = edge.type?.toLowerCase() === target.toLowerCase() ? undefined : edge.type;
      byId.get(id)!.edges.push({ kind, to, type: type && printable(type) });
    }
  }
  return [...nodes, ...missing.values()];
}

/** `Provider<Store<User>>` has the names Provider, Store and User. */
function namesIn(type = ''): string[] {
  return type.match(/[\p{ID_Continue}$]+/gu) ?? [];
}

/** `asked` has the names in the types that ask for the bean. */
function nodeOf(
  bean: InspectedBean,
  id: string,
  problems: readonly Problem[],
  asked: Set<string>,
): GraphNode {
  const { scope, provides, internal } = bean;
  // A library's type can have many ancestors, which say nothing of the app. The declared type comes first.
  const shown = provides.filter(
    (type, index) =>
      (index === 0 && !bean.type) || internal?.declared.includes(type) || asked.has(namesIn(type)[0]!),
  );
  const keys = [bean.type ?? [], shown].flat().filter((key) => key.toLowerCase() !== bean.name.toLowerCase());
  return {
    id,
    name: printable(bean.id),
    type: printable(keys.join(', ')) || undefined,
    look: scope === 'singleton' || scope === 'prototype' ? scope : 'scoped',
    traits: [...(scope === 'singleton' ? [] : [printable(scope)]), ...(bean.lazy ? ['lazy'] : [])],
    problems: [...new Set(problems.filter((problem) => isAbout(problem, bean)).map(({ code }) => code))],
    edges: [],
  };
}

/** The small print under a name. */
export function captionOf({ type, traits }: GraphNode): string {
  return [type ?? [], traits].flat().join(' · ');
}

export function wordsOn({ kind, type }: Edge): string {
  return [kind === 'direct' ? [] : kind === 'factory' ? 'made by' : kind, type ?? []].flat().join(' · ');
}
