import type { CallSite } from './call-site';

/** A class that can be constructed. */
export type Class<T = unknown> = new (...args: never[]) => T;

/** A class, abstract or not. */
export type AbstractClass<T = unknown> = abstract new (...args: never[]) => T;

export type ElementKind = 'class' | 'field' | 'setter' | 'method' | 'parameter';

/** The member that an annotation stands on. A constructor's parameter has no `name`. */
export interface Member {
  readonly place: Exclude<ElementKind, 'class'>;
  readonly name: string | symbol | undefined;
  readonly isStatic: boolean;
  readonly index?: number;
  /** The method as it was written, if that can still be seen. Another decorator may have wrapped it. */
  readonly method?: unknown;
  /** The only way to a `#private` member, which standard decorators can stand on. */
  readonly access?: { get?(bean: unknown): unknown; set?(bean: unknown, value: unknown): void };
}

/** One use of an annotation. A meta-annotation is recorded as a use of its own. */
export interface Use<Options = unknown> {
  readonly id: symbol;
  readonly options: Options | undefined;
  readonly member: Member | undefined;
  site: CallSite | undefined;
}
