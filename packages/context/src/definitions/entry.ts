import type { AbstractClass, Key } from '@haricot/scan';
import { isClassLike, lineageOf, originalsOf } from '@haricot/scan/internal';
import type { BeanDefinition } from './bean-definition';
import type { Completion } from './definition-reader';
import { isSelector } from './selector';

/** An entry is a definition together with the name and id that it is registered under. */
export interface Entry {
  /** The id is unique in its registry, and small enough to index an array. */
  readonly id: number;
  readonly name: string;
  readonly definition: BeanDefinition;
  /** Whether the user chose the name. Default names may repeat, but chosen ones may not. */
  readonly isExplicit: boolean;
  /** The file in which a scan found the bean. */
  readonly scannedFile?: string | undefined;
  /** Whether the bean is part of another. Only a direct reference finds an inner bean, not a name or a type. */
  readonly isInner?: boolean;
  /** The decisions that the bean's reader makes when the bean is planned. */
  readonly completion?: Completion;
}

export interface WhyLeftOut {
  /** The reason completes the sentence "X would match, but …". */
  readonly reason: string;
  /** Says how to get the bean registered. In this text, `{}` stands for the wanted bean. */
  readonly fix: string;
  /** Whether a scan's filter removed the bean. */
  readonly isFiltered?: boolean;
  /** If the bean is a fallback, this is the key for which another bean took its place. */
  readonly gaveWayFor?: Key;
}

/** A bean that was found but not registered. It is kept so that messages can explain its absence. */
export type LeftOut = Omit<Entry, 'id' | 'isExplicit'> & WhyLeftOut;

type Described = Pick<Entry, 'name' | 'definition'> & { readonly isExplicit?: boolean };

/** Returns the name that messages use for a bean: `Checkout`, `Pool "replica"` or `Config.pool()`. */
export function labelOf({ name, definition: { type, method, factory }, isExplicit }: Described): string {
  if (method) {
    const [declaring, holder] = [nameOf(method.declaringClass), nameOf(method.holderClass)];
    return `${declaring}.${String(method.name)}()${holder && holder !== declaring ? ` in ${holder}` : ''}`;
  }
  const className = type && nameOf(type);
  if (!className) return `"${name}"`;
  return isExplicit || factory ? `${className} "${name}"` : className;
}

/** Returns the class name that the user wrote, even if another decorator has replaced the class. */
function nameOf(type: AbstractClass): string {
  return (originalsOf(type).at(-1) ?? type).name;
}

/** Returns every key that a bean would match. It reads only the definition, so the bean need not be in a plan. */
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

/** Formats a line about a bean, with its source position at the end. */
export function cite(bean: Described, text = labelOf(bean)): string {
  const source = sourceOf(bean);
  return source === undefined ? text : `${text}      ${source}`;
}
