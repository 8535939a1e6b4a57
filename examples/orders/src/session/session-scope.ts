import { AsyncLocalStorage } from 'node:async_hooks';
import {
  Component,
  type BeanFactoryPostProcessor,
  type ConfigurableBeanFactory,
  type CustomScope,
} from 'haricot';
import type { Session } from './session';

/** Backs `@Scope('session')`. It is built before the wiring is checked, so it depends on nothing. */
@Component
export class SessionScope implements CustomScope, BeanFactoryPostProcessor {
  private readonly storage = new AsyncLocalStorage<() => Session>();

  postProcessBeanFactory(beanFactory: ConfigurableBeanFactory): void {
    beanFactory.registerScope('session', this);
  }

  /** Calls `open` only if `work` uses a session bean, so that other requests start no session. */
  run<T>(open: () => Session, work: () => T): T {
    let session: Session | undefined;
    return this.storage.run(() => (session ??= open()), work);
  }

  get(name: string, create: () => unknown): unknown {
    const { beans } = this.current();
    if (!beans.has(name)) beans.set(name, create());
    return beans.get(name);
  }

  remove(name: string): void {
    this.current().beans.delete(name);
  }

  registerDestructionCallback(_name: string, destroy: () => Promise<void>): void {
    this.current().destroyers.push(destroy);
  }

  private current(): Session {
    const session = this.storage.getStore();
    if (!session) throw new Error('A session bean was used outside a request.');
    return session();
  }
}
