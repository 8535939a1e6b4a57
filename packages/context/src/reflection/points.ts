import type { AbstractClass } from '@haricot/scan';
import {
  componentOptionsOf,
  hasUse,
  isClassLike,
  isOnMember,
  isUseOf,
  lastUse,
  lineageOf,
  usesOn,
  type Member,
  type Use,
} from '@haricot/scan/internal';
import { Bean } from '../decorators/configuration';
import { Autowired, Lazy, Qualifier, Value } from '../decorators/injection';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { Want } from '../definitions/dependencies';
import { NOTHING } from '../plan/planned-bean';
import { forwardsArguments, hasDefault, hasOwnConstructor, isClassSyntax } from './source-text';

/** The declared type where the compiler wrote none. */
export const NOT_EMITTED = Symbol('not emitted');

/** One parameter or field, as its class describes it. */
export interface Point {
  /** The key that the user gave, in a list because an import cycle makes it `undefined`. */
  readonly given: readonly [Want] | undefined;
  readonly declared: unknown;
  readonly uses: readonly Use[];
  /** Of a constructor's parameter: the class that declares it, which may be a base class. */
  readonly owner?: AbstractClass;
  /** A parameter with a default value may go without a bean. */
  readonly hasDefault?: boolean;
}

export interface MemberPoints {
  readonly member: Member;
  readonly points: readonly Point[];
}

/** What compilers emit for a type that is no class of the user's. */
const VAGUE_TYPES = new Set<unknown>([
  Object,
  Function,
  Array,
  Promise,
  String,
  Number,
  Boolean,
  BigInt,
  Symbol,
]);

export function isSpecificClass(type: unknown): type is AbstractClass {
  return isClassLike(type) && !VAGUE_TYPES.has(type);
}

/** The parameters of a definition's constructor or factory. */
export function argumentPoints(definition: BeanDefinition): readonly Point[] {
  const { type, factory, method } = definition;
  const inject = definition.inject as readonly Want[] | undefined;
  if (method) {
    const holder = (method.isStatic ? method.declaringClass : method.declaringClass.prototype) as Record<
      PropertyKey,
      unknown
    >;
    return parameterPoints(
      method.declaringClass,
      method,
      holder[method.name],
      inject,
      definition.hasAllArguments,
    );
  }
  if (factory) return parameterPoints(undefined, undefined, factory, inject, definition.hasAllArguments);
  const owner = constructorOwner(type!, inject !== undefined);
  const keys =
    inject ?? (owner && owner !== type ? (componentOptionsOf(owner)?.inject as Want[]) : undefined);
  return parameterPoints(owner, undefined, owner, keys, definition.hasAllArguments);
}

/** The class whose constructor takes the arguments: a subclass with none of its own passes them on. */
function constructorOwner(type: AbstractClass, hasKeys: boolean): AbstractClass | undefined {
  if (type.length > 0 || !isClassLike(Object.getPrototypeOf(type))) return type;
  for (const each of lineageOf(type)) {
    const isDescribed = Reflect.hasOwnMetadata('design:paramtypes', each) || usesOn(each).length > 0;
    // EventEmitter, Map and their like take optional arguments, and say nothing about them.
    if (!isDescribed && each !== type && (hasKeys || !isClassSyntax(each))) return undefined;
    if (each !== type && !hasKeys && componentOptionsOf(each)?.inject) return each;
    if (each.length > 0 || (hasOwnConstructor(each) && !forwardsArguments(each))) return each;
  }
  return undefined;
}

function parameterPoints(
  owner: AbstractClass | undefined,
  method: Pick<Member, 'name' | 'isStatic'> | undefined,
  callable: unknown,
  keys: readonly Want[] | undefined,
  areAllKeys = false,
): readonly Point[] {
  const required = typeof callable === 'function' ? callable.length : 0;
  const types = owner && (metadataOf('design:paramtypes', owner, method) as unknown[] | undefined);
  const uses = owner
    ? usesOn(owner).filter(({ member }) => member?.place === 'parameter' && member.name === method?.name)
    : [];
  let count = keys ? Math.max(keys.length, areAllKeys ? 0 : required) : (types?.length ?? required);
  // Even then, a parameter that plainly wants a bean gets one.
  if (areAllKeys)
    count = Math.max(count, (types?.slice(0, required).findLastIndex(isSpecificClass) ?? -1) + 1);
  for (const { member } of uses) count = Math.max(count, member!.index! + 1);

  const points: Point[] = [];
  for (let index = 0; index < count; index++) {
    const own = uses.length > 0 ? uses.filter(({ member }) => member!.index === index) : NOTHING;
    points.push({
      given: keys && index < keys.length ? [keys[index]] : givenBy(own),
      declared: types && index < types.length ? types[index] : NOT_EMITTED,
      uses: own,
      owner: method ? undefined : owner,
      hasDefault: index >= required && !keys && hasDefault(callable, index),
    });
  }
  return points;
}

/** The injected members of a class, base classes first and fields before methods, as in Spring. */
export function memberPoints(type: AbstractClass): readonly MemberPoints[] {
  if (!hasUse(type, isOnMember)) return NOTHING;
  const found = new Map<unknown, MemberPoints>();
  for (const owner of lineageOf(type).reverse()) {
    const uses = usesOn(owner);
    const members = groupByMember(uses)
      .map((own) => pointsOfMember(owner, own))
      .filter((each) => each !== undefined);
    members.sort((a, b) => Number(a.member.place !== 'field') - Number(b.member.place !== 'field'));
    // A private member is its class's own, whatever a subclass calls its members.
    for (const each of members) found.set(each.member.access ?? each.member.name, each);
  }
  return [...found.values()];
}

function groupByMember(uses: readonly Use[]): Use[][] {
  const groups = new Map<unknown, Use[]>();
  for (const use of uses.filter(isOnMember))
    groups.set(use.member!.name, [...(groups.get(use.member!.name) ?? []), use]);
  return [...groups.values()];
}

function pointsOfMember(owner: AbstractClass, uses: readonly Use[]): MemberPoints | undefined {
  if (lastUse(uses, Bean)) return undefined;
  const marker = uses.findLast((use) =>
    [Autowired, Value, Qualifier, Lazy].some((each) => isUseOf<unknown>(use, each)),
  );
  if (!marker) return undefined;
  const own = uses.filter(({ member }) => member!.place !== 'parameter');
  const member = marker.member!;
  if (member.place === 'field' || member.place === 'setter') {
    const hasType = Reflect.hasOwnMetadata('design:type', owner.prototype as object, member.name!);
    const declared = hasType ? metadataOf('design:type', owner, member) : NOT_EMITTED;
    return { member, points: [{ given: givenBy(own), declared, uses: own }] };
  }
  const method = (owner.prototype as Record<PropertyKey, unknown>)[member.name!];
  const keys = givenBy(own) && ((lastUse(own, Autowired)?.options?.keys ?? givenBy(own)) as Want[]);
  const points = parameterPoints(owner, member, method, keys).map((point) => ({
    ...point,
    uses: [...own, ...point.uses],
  }));
  return { member: { ...member, place: 'method' }, points };
}

function givenBy(uses: readonly Use[]): [Want] | undefined {
  if (uses.length === 0) return undefined;
  const value = lastUse(uses, Value)?.options;
  if (value) return [{ kind: 'value', text: value.text, type: value.type }];
  const keys = lastUse(uses, Autowired)?.options?.keys;
  return keys?.length ? [keys[0] as Want] : undefined;
}

function metadataOf(
  key: string,
  owner: AbstractClass,
  member: Pick<Member, 'name' | 'isStatic'> | undefined,
): unknown {
  if (member?.name === undefined) return Reflect.getOwnMetadata(key, owner);
  return Reflect.getOwnMetadata(key, member.isStatic ? owner : (owner.prototype as object), member.name);
}

/** The point's key, with what `@Qualifier`, `@Lazy` and a default value add to it. */
export function wantOf({ given, declared, uses, hasDefault }: Point): Want {
  let want = given ? given[0] : (declared as AbstractClass);
  if (uses.length === 0 && !hasDefault) return want;
  for (const use of uses) if (isUseOf(use, Qualifier)) want = qualify(want, use.options!);
  const lazy = lastUse(uses, Lazy);
  if (lazy && lazy.options !== false) want = { kind: 'lazy', of: want };
  return hasDefault && !given ? { kind: 'optional', of: want } : want;
}

function qualify(want: Want, qualifier: string): Want {
  const isWrapper = typeof want === 'object' && 'of' in want && want.kind !== 'qualified';
  return isWrapper
    ? { ...want, of: qualify(want.of, qualifier) }
    : { kind: 'qualified', of: want, qualifier };
}
