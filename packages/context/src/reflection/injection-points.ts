import type { AbstractClass, InjectionToken } from '@haricot/scan';
import {
  componentOptionsOf,
  isClassSyntax,
  isUseOf,
  lastUse,
  lineageOf,
  originalsOf,
  signatureOf,
  usesOn,
  wrappedClassOf,
  type Member,
  type Use,
} from '@haricot/scan/internal';
import { Autowired, Lazy, Qualifier, Value } from '../decorators/injection';
import { LEFT_OUT } from '../definitions/definition-reader';
import type { RawInjectable } from '../definitions/injectables';
import type { WrittenType, WrittenTypes } from '../definitions/written-types';
import { NOTHING } from '../support/lists';
import { readMember } from '../support/members';
import { emittedOn, holderOf, isSpecificClass, NOT_EMITTED } from './metadata';

/** An injection point: one parameter or field, and what it asks for. */
export interface InjectionPoint {
  /** The key to inject, wrapped as `@Qualifier`, `@Lazy` or a default value requires. */
  readonly key: RawInjectable;
  /** Whether the key was written out, is the declared type, or is not known. */
  readonly keyIs: 'given' | 'declared' | 'unknown';
  readonly declared: unknown;
  /** A parameter with a default value may go without a bean. */
  readonly hasDefault: boolean;
  /** For a constructor parameter, this is the class that declares it, which may be a base class. */
  readonly owner: AbstractClass | undefined;
  readonly written: WrittenType | undefined;
}

/** A plain key stands for a parameter that simply asks for one bean, and so needs no {@link InjectionPoint}. */
export type PlainKey = AbstractClass | InjectionToken;

/** The keys that stand for a callable's first parameters. */
export interface GivenKeys {
  readonly inject?: readonly unknown[] | undefined;
  /** Whether the parameters past the end of `inject` are meant to be left out. */
  readonly hasAllArguments?: boolean | undefined;
}

type MethodRef = Pick<Member, 'name' | 'isStatic'>;

/**
 * Builds an injection point. `given` is a list so that a key that an import cycle left `undefined` differs from no
 * key. A `written` type wins over an emitted one.
 */
export function pointOf(
  given: readonly [RawInjectable] | undefined,
  emitted: unknown,
  uses: readonly Use[] = NOTHING,
  written?: WrittenType,
  hasDefault = written?.hasDefault ?? false,
  owner?: AbstractClass,
): InjectionPoint {
  const declaredKey = written ? written.key : isSpecificClass(emitted) ? emitted : undefined;
  let key = given ? given[0] : declaredKey;
  if (uses.length > 0) {
    for (const use of uses) if (isUseOf(use, Qualifier)) key = qualify(key, use.options!);
    const lazy = lastUse(uses, Lazy);
    if (lazy && lazy.options !== false) key = { kind: 'lazy', of: key };
  }
  if ((hasDefault || written?.isOptional) && !given) key = { kind: 'optional', of: key };
  const keyIs = given ? 'given' : declaredKey ? 'declared' : 'unknown';
  return {
    key,
    keyIs,
    declared: written ? (written.valueType ?? Object) : emitted,
    hasDefault,
    owner,
    written,
  };
}

export function constructorPoints(
  type: AbstractClass,
  given: GivenKeys,
  written?: WrittenTypes,
): readonly InjectionPoint[] {
  const owner = constructorOwner(type, given.inject !== undefined);
  const inherited =
    given.inject || !owner || owner === type || originalsOf(type).includes(owner)
      ? undefined
      : componentOptionsOf(owner)?.inject;
  return parameterPoints(
    owner,
    owner,
    undefined,
    inherited ? { ...given, inject: inherited } : given,
    owner && written?.constructorOf?.(owner),
  );
}

/** Whether the class's own constructor takes the arguments, with no annotation on a parameter. */
export function hasBareConstructor(
  lineage: readonly AbstractClass[],
  uses: readonly Use[],
  hasKeys: boolean,
): boolean {
  const type = lineage[0];
  return (
    type !== undefined &&
    !uses.some(isOnParameter) &&
    (lineage.length === 1 || constructorOwner(type, hasKeys) === type)
  );
}

/** Returns a bare constructor's keys if all are plain. Most are, which saves building their injection points. */
export function plainParametersOf(
  type: AbstractClass,
  inject: readonly unknown[] | undefined,
): readonly PlainKey[] | undefined {
  const emitted = inject ?? emittedOn('paramtypes', type);
  const keys = emitted === NOT_EMITTED ? NOTHING : emitted;
  if (!Array.isArray(keys)) return undefined;
  // `length` stops at the first default value, and defaults matter only when there is no `inject` list.
  const isWhole = inject ? keys.length >= type.length : keys.length === type.length;
  return isWhole && keys.every(isPlainKey) ? keys : undefined;
}

const isOnParameter = ({ member }: Use): boolean => member?.place === 'parameter';

function isPlainKey(key: unknown): key is PlainKey {
  return typeof key === 'object' ? (key as InjectionToken | null)?.kind === 'token' : isSpecificClass(key);
}

export function methodPoints(
  owner: AbstractClass,
  method: MethodRef,
  given: GivenKeys,
  written: readonly WrittenType[] | undefined,
  uses?: readonly Use[],
): readonly InjectionPoint[] {
  return parameterPoints(unwrappedMethod(owner, method), owner, method, given, written, uses);
}

/** Tells whether a method's parameters are unknown, because a wrapper hides it and no metadata was emitted. */
export function hidesParameters(owner: AbstractClass, method: MethodRef): boolean {
  const callable = unwrappedMethod(owner, method);
  return emittedOn('paramtypes', owner, method) === NOT_EMITTED && isWrapper(callable);
}

/** Tells whether a function declares no parameter and passes on whatever arguments it gets. */
export function isWrapper(callable: unknown): boolean {
  return typeof callable === 'function' && callable.length === 0 && signatureOf(callable)?.isWrapper === true;
}

/** Returns the method as the user wrote it, if one of Haricot's decorators saw it before another wrapped it. */
function unwrappedMethod(owner: AbstractClass, { name, isStatic }: MethodRef): unknown {
  const views = usesOn(owner).flatMap(({ member }) =>
    member && member.name === name && member.isStatic === isStatic ? (member.method ?? []) : [],
  );
  return (
    views.find((view) => !isWrapper(view)) ?? views[0] ?? readMember(holderOf(owner, { isStatic }), name!)
  );
}

export function functionPoints(factory: unknown, given: GivenKeys): readonly InjectionPoint[] {
  return parameterPoints(factory, undefined, undefined, given);
}

/** Returns the class whose constructor takes the arguments. A subclass with no constructor passes them on. */
function constructorOwner(type: AbstractClass, hasKeys: boolean): AbstractClass | undefined {
  const lineage = lineageOf(type);
  if (lineage.length === 1) return type;
  const originals = originalsOf(type);
  for (const each of lineage) {
    // A Proxy has its class's length, and not its metadata.
    if (wrappedClassOf(each)) continue;
    const isOwn = each === type || originals.includes(each);
    const isDescribed = emittedOn('paramtypes', each) !== NOT_EMITTED || usesOn(each).length > 0;
    // EventEmitter, Map and their like take optional arguments, and say nothing about them.
    if (!isDescribed && !isOwn && (hasKeys || !isClassSyntax(each))) return undefined;
    if (!isOwn && !hasKeys && componentOptionsOf(each)?.inject) return each;
    if (each.length > 0) return each;
    const signature = isClassSyntax(each) ? signatureOf(each) : undefined;
    const standsIn = signature?.mayBeLeftOut.length === 1 && originalsOf(each).length > 0;
    if (signature && !signature.forwardsToSuper && !standsIn) return each;
  }
  return undefined;
}

/**
 * Tells whether a parameter has a default value. A function's `length` counts the parameters before the first
 * default. A wrapper's rest parameter says nothing about the method that it wraps.
 */
function hasDefault(callable: unknown, index: number): boolean {
  if (typeof callable !== 'function') return false;
  const signature = signatureOf(callable);
  if (signature?.isWrapper && !isClassSyntax(callable)) return false;
  return index === callable.length || (signature?.mayBeLeftOut[index] ?? false);
}

/** `shared` are the annotations on the method that count for each of its parameters. */
function parameterPoints(
  callable: unknown,
  owner: AbstractClass | undefined,
  method: MethodRef | undefined,
  { inject: keys, hasAllArguments }: GivenKeys,
  written?: readonly WrittenType[],
  shared: readonly Use[] = NOTHING,
): readonly InjectionPoint[] {
  const required = typeof callable === 'function' ? callable.length : 0;
  const emitted = owner && emittedOn('paramtypes', owner, method);
  const types = Array.isArray(emitted) ? (emitted as unknown[]) : undefined;
  const uses = owner
    ? usesOn(owner).filter(({ member }) => member?.place === 'parameter' && member.name === method?.name)
    : NOTHING;
  let count = keys
    ? Math.max(keys.length, hasAllArguments ? 0 : required)
    : ((written ?? types)?.length ?? required);
  // Even when all arguments are given, a required parameter whose type is a class still gets a bean.
  if (hasAllArguments)
    count = Math.max(count, (types?.slice(0, required).findLastIndex(isSpecificClass) ?? -1) + 1);
  for (const { member } of uses) count = Math.max(count, member!.index! + 1);

  const points: InjectionPoint[] = [];
  for (let index = 0; index < count; index++) {
    const own = uses.length > 0 ? uses.filter(({ member }) => member!.index === index) : NOTHING;
    points[index] = pointOf(
      keys && index < keys.length && keys[index] !== LEFT_OUT
        ? [keys[index] as RawInjectable]
        : explicitKeyIn(own),
      types && index < types.length ? types[index] : NOT_EMITTED,
      shared.length > 0 ? [...shared, ...own] : own,
      written?.[index],
      !keys && (written?.[index]?.hasDefault ?? (index >= required && hasDefault(callable, index))),
      method ? undefined : owner,
    );
  }
  return points;
}

export function explicitKeyIn(uses: readonly Use[]): [RawInjectable] | undefined {
  if (uses.length === 0) return undefined;
  const value = lastUse(uses, Value)?.options;
  if (value) return [{ kind: 'value', text: value.text, type: value.type }];
  const keys = lastUse(uses, Autowired)?.options?.keys;
  return keys?.length ? [keys[0] as RawInjectable] : undefined;
}

function qualify(key: RawInjectable, qualifier: string): RawInjectable {
  const isWrapper = typeof key === 'object' && 'of' in key && key.kind !== 'qualified';
  return isWrapper ? { ...key, of: qualify(key.of, qualifier) } : { kind: 'qualified', of: key, qualifier };
}
