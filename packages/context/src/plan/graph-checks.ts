import { cite, labelOf } from '../definitions/entry';
import { forEachComponent, shortestPath } from '../support/graph';
import type { PlannedBean } from './planned-bean';
import { abridge, describePath, problem, type Problem } from './problems';
import { beansIn } from './wiring';
import { deferred, typeThatInjects } from './written-points';

const GETS_ITSELF =
  'It gets itself, since no other bean matches. If it wraps another bean, add that one. If it does mean itself:';

/**
 * Checks the beans that `roots` reach. It marks every cycle, and reports the cycles that cannot be built and the
 * dependencies that cannot be injected.
 */
export function checkGraph(
  beans: readonly PlannedBean[],
  roots: readonly PlannedBean[],
  allowsCycles: boolean,
): Problem[] {
  const problems: Problem[] = [];
  /**
   * An early reference can break a cycle at a singleton's members, or at the members that only the class of a
   * request bean's factory result declares. It cannot break one at the dependencies returned here.
   */
  const unbreakableDependencies = ({ scope, dependencies, wiring }: PlannedBean): readonly PlannedBean[] => {
    if (!allowsCycles) return dependencies;
    return scope === 'singleton'
      ? dependencies.slice(0, wiring.constructorDependencyCount)
      : scope === 'request'
        ? wiring.dependencies
        : dependencies;
  };

  let order: PlannedBean[] = [];
  const cycles = new Map<PlannedBean, PlannedBean[]>();
  forEachGroup(
    beans,
    roots,
    ({ dependencies }) => dependencies,
    (group, isCycle) => {
      // The second pass below fills this list, in an order in which the beans can be constructed.
      const cycle = isCycle ? [] : undefined;
      group.forEach((bean) => {
        order.push(bean);
        bean.joinCycle(cycle);
        if (cycle) cycles.set(bean, cycle);
      });
    },
  );
  const reached = roots === beans ? beans : order.toSorted((a, b) => a.index - b.index);
  if (cycles.size > 0) {
    order = [];
    forEachGroup(beans, reached, unbreakableDependencies, (group, isCycle) => {
      if (isCycle) problems.push(circular(group, unbreakableDependencies, allowsCycles));
      for (const bean of group) {
        order.push(bean);
        cycles.get(bean)?.push(bean);
      }
    });
  }

  order.forEach((bean) => bean.findScopedDependency());
  reached.forEach((bean) =>
    bean.dependencies.forEach((dependency) => checkDependency(bean, dependency, problems)),
  );
  return problems;
}

function forEachGroup(
  beans: readonly PlannedBean[],
  roots: readonly PlannedBean[],
  dependenciesOf: (bean: PlannedBean) => readonly PlannedBean[],
  found: (group: PlannedBean[], isCycle: boolean) => void,
): void {
  // A parent's bean, or one whose definition was removed, is not in the list.
  const numberOf = (bean: PlannedBean): number => (bean === beans[bean.index] ? bean.index : -1);
  forEachComponent({ size: beans.length, numberOf, edgesOf: dependenciesOf }, roots, (group) =>
    found(group, group.length > 1 || dependenciesOf(group[0]!).includes(group[0]!)),
  );
}

function circular(
  group: PlannedBean[],
  dependenciesOf: (bean: PlannedBean) => readonly PlannedBean[],
  allowsCycles: boolean,
): Problem {
  const members = new Set(group);
  const first = group.reduce((a, b) => (a.index < b.index ? a : b));
  const path = shortestPath(first, first, (bean) =>
    dependenciesOf(bean).filter((dependency) => members.has(dependency)),
  )!;
  const type = path
    .slice(1)
    .map((next, index) => typeThatInjects(path[index]!, next))
    .find(Boolean);
  const defer = `Inject ${type ?? 'one of them'} ${deferred(type)}`;
  const fix = !allowsCycles
    ? `${defer}: allowCircularReferences is false.`
    : path.every((bean) => bean.scope === 'singleton')
      ? `${defer}, or into a field.`
      : `${defer}. Only a singleton's field can close a cycle.`;
  const why = path.length === 2 ? [GETS_ITSELF] : [];
  return problem('CIRCULAR_DEPENDENCY', first.entry, [
    describePath(path),
    ...describeSteps(path),
    ...why,
    fix,
  ]);
}

export function checkDependency(bean: PlannedBean, dependency: PlannedBean, problems: Problem[]): void {
  if (dependency.wiring.lacksArguments) {
    problems.push(
      problem('UNKNOWN_TYPE', bean.entry, [
        `${labelOf(dependency.entry)} needs an argument for its ${dependency.wiring.lacksArguments}, so it cannot be injected`,
        ...describeSteps([bean, dependency]),
        "Give that parameter a @Value('${key}'), or make the bean with getBean(key, { args }).",
      ]),
    );
  }
  if (!dependency.holdsScopedBean || bean.scope === 'prototype' || bean.scope === 'request') return;
  const path = [bean, dependency];
  // The length limit stops the walk in a cycle of prototypes, which is reported separately.
  for (let next = dependency.scopedDependency; next && path.length <= 1000; next = next.scopedDependency)
    path.push(next);
  const { scope } = path.at(-1)!;
  // When both scopes are custom ones, the container cannot know which is the shorter.
  if (bean.scope !== 'singleton' && scope !== 'request') return;
  problems.push(
    problem('CAPTIVE_DEPENDENCY', bean.entry, [
      `a ${bean.scope} bean would keep one ${scope}'s bean for good: ${describePath(path)}`,
      ...describeSteps(path),
      `Inject it ${deferred(typeThatInjects(bean, dependency))}, or give ${labelOf(bean.entry)} the scope "${scope}".`,
    ]),
  );
}

/** Describes each edge of a path on a line of its own, with the source positions aligned. */
function describeSteps(path: readonly PlannedBean[]): string[] {
  const stepOf = (bean: PlannedBean, index: number): string => {
    const [where] = bean.links().find(([, link]) => beansIn([link]).includes(path[index + 1]!))!;
    return `${labelOf(bean.entry)}, ${where}`;
  };
  const steps = path.slice(0, -1);
  const width = Math.max(...abridge(steps, stepOf).map((line) => line.length));
  return abridge(steps, (bean, index) => cite(bean.entry, stepOf(bean, index).padEnd(width)).trimEnd());
}
