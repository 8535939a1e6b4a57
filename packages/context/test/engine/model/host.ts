import type { CustomScope } from 'haricot';
import type { BeanSpec, Need } from './app';
import type { InFlight } from './in-flight';
import type { TestBean } from './instance';
import type { LeakChecker } from './leak-checker';
import type { Checker } from './checker';

/** What the generated classes need of the run that they are in. */
export interface Host {
  checker: Checker;
  inFlight: InFlight;
  memory: LeakChecker;
  startsAsync: boolean;
  logger: { warn(message: string): void };
  tenants: CustomScope;
  /** The request that the container takes for the current one. */
  currentRequest(): number | undefined;
  /** The same for a request bean's constructor, but with no look-up once compiled code may be running. */
  requestOfNewBean(): number | undefined;
  lookUpFrom(asker: BeanSpec, need: Need): unknown;
  lookUpInChild(): void;
  /** Lets the open requests finish, as a server does when it is closed. */
  drain(): Promise<void>;
}

/** Runs the action now, or later if the bean is to wait at this place. */
export function nowOrLater<T>(host: Host, index: number, place: string, action: () => T): T | Promise<T> {
  const turns = host.checker.schedule.turnsToWait(index, place);
  return turns === undefined ? action() : host.inFlight.after(turns, action);
}

export class PostProcessor {
  constructor(private readonly host: Host) {}

  postProcessBeforeInitialization(bean: unknown) {
    const { instance } = bean as Partial<TestBean>;
    if (instance?.spec.wrapped !== 'beforeInit') return undefined;
    return (instance.exposed = Object.create(instance.exposed) as TestBean);
  }

  postProcessAfterInitialization(bean: unknown) {
    const { instance } = bean as Partial<TestBean>;
    if (!instance) return undefined;
    return nowOrLater(this.host, instance.index, 'postProcessor', () => {
      this.host.checker.pass(instance, 'postProcessor');
      this.host.checker.processed(instance, bean);
      if (instance.spec.wrapped === 'afterInit') instance.exposed = Object.create(instance.exposed);
      return instance.exposed;
    });
  }
}
