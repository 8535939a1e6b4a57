import { isHeld, nameOf, reach, type BeanSpec } from './app';

/** What the model knows of one object that the container made. */
export interface Instance {
  index: number;
  spec: BeanSpec;
  /** The place of which a scope has one for each bean. A prototype has none. */
  slot?: string;
  request?: number;
  /** The object that its dependents must get: the bean itself, or its wrapper. */
  exposed: TestBean;
  /** What it was given for each of its needs. */
  given: () => unknown[];
  /** It was made before the post-processor was there. */
  isEarly: boolean;
  isNamed?: boolean;
  awaitsOtherHook?: boolean;
  isInitialised?: boolean;
  isProcessed?: boolean;
  hasFailed?: boolean;
  destruction?: 'begun' | 'done';
  /** If a rollback or a close destroyed it: how many beans had ended that way before. */
  endedAt?: number;
  /** For a prototype: an injection point or a look-up has got it, so no other may. */
  isTaken?: boolean;
}

/** Every generated bean leads to its entry in the checker. */
export interface TestBean {
  instance: Instance;
}

/** Whether each bean must hear an event, or may. One that is not listed must not. */
export type Audience = Map<number, 'must' | 'unlessFailure' | 'may'>;

export abstract class TestEvent {
  readonly heardBy: Instance[] = [];
  constructor(
    readonly publisher: Instance,
    readonly audience: Audience,
  ) {}
}

export class ConstructorEvent extends TestEvent {}
/** A request bean's destroy hook publishes it, and only request beans listen to it. */
export class DestroyEvent extends TestEvent {}

export const label = ({ slot, index }: Instance) => slot ?? nameOf(index);

/** The instance, and all that it holds directly or through others. */
export function heldBy(instance: Instance): Instance[] {
  return reach([instance], ({ spec, given }) =>
    given().flatMap((value, place) =>
      isHeld(spec.needs[place]!) && (value as TestBean | undefined)?.instance?.spec
        ? [(value as TestBean).instance]
        : [],
    ),
  );
}
