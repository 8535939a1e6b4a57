import { runAsync } from '@haricot/core-io/internal';
import type { CustomScope } from '../definitions/scopes';
import type { PlannedBean } from '../plan/planned-bean';
import type { Creation } from './creation';
import { destroy, type Destroyable } from './destruction';
import type { Engine, Obtained } from './engine';
import { creationFailure } from './failures';
import { shutDown } from './shutdown';
import { run, type BeanStore, type Work } from './work';

/** A scope holds a promise in place of a bean that had to wait. This maps each such promise to the bean's creation. */
const placeholders = new WeakMap<object, Creation>();

/** Adapts a user's scope to be the store of one bean, for one look-up. The scope itself publishes the bean. */
export class CustomStore implements BeanStore {
  private readonly name: string;
  private destroy: ((onFailure: 'throw' | 'warn') => Promise<void>) | undefined;
  private isInScope = false;

  constructor(
    private readonly engine: Engine,
    private readonly scope: CustomScope,
    private readonly bean: PlannedBean,
  ) {
    // A scope keeps beans by name, and a default name may repeat.
    const isFirst = engine.plan.registry.directlyNamed(bean.entry.name).indexOf(bean.entry) <= 0;
    this.name = isFirst ? bean.name : `${bean.name}#${bean.entry.id}`;
  }

  obtain(caller: Work): Obtained {
    const { scope, name, bean } = this;
    // The scope has nothing until `create` returns, so only the callers show a creation that is under way.
    for (let step: Work | undefined = caller; step; step = step.caller)
      if (step.bean === bean && !step.isOver) return step as Creation;
    try {
      let found = scope.get(name, () => this.create(caller));
      if (placeholders.get(found as object)?.state === 'failed' && scope.remove) {
        scope.remove(name);
        found = scope.get(name, () => this.create(caller));
      }
      if (found === undefined) throw new TypeError('its get() returned undefined');
      return placeholders.get(found as object) ?? { ready: found };
    } catch (cause) {
      throw creationFailure({ bean, caller, stage: `the scope "${bean.scope}"` }, cause);
    }
  }

  start(): void {}

  publish(): void {}

  registerForDestruction(destroyable: Destroyable): void {
    let destroyed: Promise<void> | undefined;
    this.destroy = (onFailure) =>
      (destroyed ??= runAsync(
        shutDown(this.engine.setup, (shutdown) => destroy([destroyable], shutdown), onFailure),
      ));
    this.scope.registerDestructionCallback?.(this.name, () => this.destroy!('throw'));
  }

  discard(): void {
    if (this.isInScope) this.scope.remove?.(this.name);
    void this.destroy?.('warn');
  }

  private create(caller: Work): unknown {
    const creation = run(this.engine.create(this.bean, caller, this));
    if (creation.isOver) {
      const instance = creation.answer();
      caller.hold(creation);
      this.isInScope = true;
      return instance;
    }
    const placeholder = creation.settled().then(() => {
      creation.forgetCaller();
      return creation.answer();
    });
    placeholder.catch(() => undefined);
    placeholders.set(placeholder, creation);
    return placeholder;
  }
}
