import type { Class } from '@haricot/scan';
import type { PlannedBean } from '../plan/planned-bean';
import { NO_HOOKS } from '../reflection/hooks';
import { Creation } from './creation';
import type { Engine } from './engine';
import { isInAnyRequest } from './requests';
import { constructionSteps } from './steps';
import { now, type Outcome, type UnrecordedRun, type Work } from './work';

/**
 * Most singletons take only a `new` with beans that are ready. They get a creation only if their constructor
 * fails, or calls on the engine. Gives the instance, that creation, or `undefined` for any other bean.
 */
export function makePlainly(engine: Engine, bean: PlannedBean, asker: Work): unknown {
  const { wiring, definition } = bean;
  const isPlain = wiring.args === wiring.needs && wiring.hooks === NO_HOOKS && !definition.factory;
  if (!isPlain || engine.processors.length > 0 || engine.halted || isInAnyRequest()) return undefined;
  const values = wiring.needs.map((need) => engine.peek(need));
  if (values.includes(undefined)) return undefined;

  const construction = new Construction(engine, bean, asker, values);
  const outer = now.running;
  let outcome: Outcome;
  now.running = construction;
  try {
    outcome = { value: new (definition.type as Class)(...(values as never[])) };
  } catch (error) {
    outcome = { error };
  }
  const creation = construction.creation ?? ('error' in outcome ? construction.toWork() : undefined);
  now.running = outer;
  if (creation?.state === 'running') {
    creation.adopt(outcome, undefined, undefined);
    creation.restore(values, creation);
  }
  if (creation) return creation;
  const { value } = outcome as { value: unknown };
  engine.keep(engine.stores.singletons, bean, value, wiring);
  engine.stores.singletons.publish(bean, value);
  return value;
}

class Construction implements UnrecordedRun {
  readonly knowsItsLookups = false;
  creation: Creation | undefined = undefined;

  constructor(
    private readonly engine: Engine,
    readonly bean: PlannedBean,
    private readonly asker: Work,
    private readonly values: unknown[],
  ) {}

  toWork(): Creation {
    const { engine, bean, asker } = this;
    const creation = new Creation(engine, bean, asker, engine.stores.singletons);
    const steps = constructionSteps(bean);
    creation.restore(this.values, asker);
    creation.skipTo(bean.wiring, steps, steps.length - 1, undefined);
    return (now.running = this.creation = creation.enter());
  }
}
