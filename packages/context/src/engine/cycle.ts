import { postOrder } from '../support/graph';
import { collectBeans, NOTHING, type Injection, type PlannedBean } from '../plan/planned-bean';
import { construct, initialise, inject, type OnInitialised, type Workshop } from './creation';
import type { Job, Steps } from './work';

/**
 * Singletons that need each other are made as one job: all are constructed, and then each is injected
 * and initialised in Spring's order. Nobody outside gets one before all are ready.
 */
export function* createCycle(workshop: Workshop, job: Job, onInitialised: OnInitialised): Steps<void> {
  const first = job.bean!;
  const cycle = first.cycle!;
  const members = (job.members = new Map<PlannedBean, unknown>());
  /** For each member that is not initialised yet, the injections that it still lacks. */
  const lacking = new Map<PlannedBean, readonly Injection[]>();
  const factories = new Set(
    cycle.map(({ definition, prerequisites }) => definition.factoryBean && prerequisites.at(-1)),
  );
  const isInCycle = (bean: PlannedBean): boolean => bean.cycle === cycle;

  function* fill(bean: PlannedBean, injections: readonly Injection[]): Steps<void> {
    const needs = yield* workshop.gather(job, injections.flatMap(needsOf));
    yield* inject(workshop, job, injections, members.get(bean), needs.values());
  }

  try {
    for (const bean of cycle.filter(({ scope }) => scope === 'singleton')) {
      job.bean = bean;
      const needs = yield* workshop.gather(job, bean.needs.slice(0, bean.earlyNeeds));
      members.set(bean, yield* construct(workshop, job, needs.values()));
      // Its factory method will run before its turn comes, so it gets now all that it can.
      const isEarly = (injection: Injection): boolean =>
        factories.has(bean) && !needsOf(injection).some(isInCycle);
      lacking.set(
        bean,
        bean.injections.filter((injection) => !isEarly(injection)),
      );
      yield* fill(bean, bean.injections.filter(isEarly));
    }
    for (const bean of postOrder([first], (each) => (isInCycle(each) ? each.needs : NOTHING))) {
      if (members.has(bean)) {
        job.bean = bean;
        yield* fill(bean, lacking.get(bean)!);
        lacking.delete(bean);
        members.set(bean, yield* initialise(workshop, job, members.get(bean), onInitialised));
      } else if (bean.scope === 'singleton') yield* workshop.gather(job, [bean]);
    }
  } catch (error) {
    // Outside a cycle, a factory's result with nothing left to do would be ready, and it may be an open connection.
    for (const [bean, injections] of lacking) {
      const isComplete = bean.definition.factory && injections.length + bean.callbacks.init.length === 0;
      if (isComplete) onInitialised(bean, members.get(bean), bean.callbacks.destroy);
    }
    throw error;
  }
}

function needsOf({ links }: Injection): PlannedBean[] {
  return links.flatMap((link) => collectBeans(link, []));
}
