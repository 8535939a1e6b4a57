import type { AbstractClass, Key } from '@haricot/scan';
import { isClassLike, lineageOf, originalsOf } from '@haricot/scan/internal';
import type { BeanDefinition } from './bean-definition';
import type { Completion } from './definition-reader';
import { isSelector } from './selector';

/** A definition as it is registered. */
export interface Entry {
  /** Unique in its registry, and small. */
  readonly id: number;
  readonly name: string;
  readonly definition: BeanDefinition;
  /** Default names may repeat; a name that the user chose may not. */
  readonly isExplicit: boolean;
  /** The file that a scan found it in. */
  readonly scannedFile?: string | undefined;
  /** Whether it is part of another bean. No name or type finds it then, but only a direct reference. */
  readonly isInner?: boolean;
  /** What the reader that defined it decides when the plan is made. */
  readonly completion?: Completion;
}

export interface WhyLeftOut {
  /** Completes "X would match, but …". */
  readonly reason: string;
  /** `{}` stands for the bean that is wanted. */
  readonly fix: string;
  /** Whether a scan's filter removed it. */
  readonly isFiltered?: boolean;
}

/** A bean that was seen and is not there, kept to explain its absence. */
export type LeftOut = Omit<Entry, 'id' | 'isExplicit'> & WhyLeftOut;

type Described = Pick<Entry, 'name' | 'definition'> & { readonly isExplicit?: boolean };

/** What messages call a bean: `Checkout`, `Pool "replica"` or `Config.pool()`. */
export function labelOf({ name, definition: { type, method, factory }, isExplicit }: Described): string {
  if (method) {
    const [declaring, holder] = [nameOf(method.declaringClass), nameOf(method.holderClass)];
    return `${declaring}.${String(method.name)}()${holder && holder !== declaring ? ` in ${holder}` : ''}`;
  }
  const className = type && nameOf(type);
  if (!className) return `"${name}"`;
  return isExplicit || factory ? `${className} "${name}"` : className;
}

/** The name that the user wrote, whatever another decorator has put in the class's place. */
function nameOf(type: AbstractClass): string {
  return (originalsOf(type).at(-1) ?? type).name;
}

/** All that a bean would answer to, for one that is in no plan. */
export function keysOf({ name, definition }: Described): Key[] {
  const product = (definition.type as { objectType?: Key } | undefined)?.objectType;
  const own = [definition.type, product, ...(definition.provides ?? [])].filter((key) => key !== undefined);
  return [
    name,
    ...(definition.aliases ?? []),
    ...own.flatMap((key): Key[] => (isClassLike(key) ? lineageOf(key) : [key])),
  ];
}

export function answersTo(bean: Described, key: Key): boolean {
  return isSelector(key) ? key.matches(bean.definition) : keysOf(bean).includes(key);
}

export function sourceOf({ definition }: Described): string | undefined {
  return definition.source?.toString();
}

/** A line about a bean, with its place in the code at the end. */
export function cite(bean: Described, text = labelOf(bean)): string {
  const source = sourceOf(bean);
  return source === undefined ? text : `${text}      ${source}`;
}
