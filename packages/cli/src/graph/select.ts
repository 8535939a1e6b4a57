import type { InspectedBean, InspectedDependency, Inspection, Problem } from 'haricot';
import { wrongUsage } from '../support/failure';

const MOST_SUGGESTED = 5;

/** The beans that go by a name, an alias, a class, an interface or a token. */
export function beansNamed({ beans }: Inspection, name: string): InspectedBean[] {
  return beans.filter(
    (bean) =>
      [bean.id, bean.name, bean.type, ...bean.aliases].includes(name) ||
      bean.provides.some((type) => goesBy(type, name)),
  );
}

/** `Repository<Order>` also goes by `Repository`. */
export function goesBy(type: string, name: string): boolean {
  const squeezed = (text: string): string => text.replace(/(?<=[<,|&]) | (?=[>,|&])/g, '');
  return squeezed(type) === squeezed(name) || type.startsWith(`${name}<`);
}

export function noSuchBean({ beans }: Inspection, name: string): string {
  const wanted = name.toLowerCase();
  const isNear = (id: string): boolean => id.includes(wanted) || id.startsWith(wanted.slice(0, 4));
  const near = beans.filter(({ id }) => isNear(id.toLowerCase())).slice(0, MOST_SUGGESTED);
  const hint =
    near.length > 0
      ? `Did you mean ${near.map(({ id }) => id).join(', ')}?`
      : 'haricot graph lists them all.';
  return `No bean goes by "${name}". ${hint}`;
}

/** The source tells beans of one name apart. */
export function isAbout(
  problem: Problem & { internal?: { beanSource?: string } },
  bean: InspectedBean,
): boolean {
  const source = problem.internal ? problem.internal.beanSource : problem.source;
  return problem.bean === bean.name.replace(/^&/, '') && source === bean.source;
}

/** Whether the edge leads to the bean whose method makes this one. */
export function isFactory({ kind, internal }: InspectedDependency): boolean {
  return kind === 'direct' && internal?.isFactory === true;
}

/** Keeps a bean, all that it needs, and the beans that need it directly. */
export function focusOn(inspection: Inspection, name: string): Inspection {
  const focused = new Set(beansNamed(inspection, name).map(({ id }) => id));
  if (focused.size === 0) throw wrongUsage(noSuchBean(inspection, name));
  const byId = new Map(inspection.beans.map((bean) => [bean.id, bean]));
  const needed = new Set(focused);
  for (const id of needed) {
    for (const { kind, target } of byId.get(id)?.dependencies ?? [])
      if (kind !== 'broken') needed.add(target);
  }
  const beans = inspection.beans.flatMap((bean) => {
    if (needed.has(bean.id)) return bean;
    const dependencies = bean.dependencies.filter(
      ({ kind, target }) => kind !== 'broken' && focused.has(target),
    );
    return dependencies.length > 0 ? { ...bean, dependencies } : [];
  });
  const problems = inspection.problems.filter((problem) => beans.some((bean) => isAbout(problem, bean)));
  return { beans, problems, warnings: [], skipped: [] };
}
