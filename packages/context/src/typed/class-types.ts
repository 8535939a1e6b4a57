import type { WrittenSetting } from '@haricot/environment/internal';
import type { AbstractClass, Key } from '@haricot/scan';
import type { ClassFacts, PointFacts, SettingFacts, Type } from '@haricot/types';
import type { Selector } from '../definitions/selector';
import type { WrittenEvents, WrittenType, WrittenTypes } from '../definitions/written-types';
import { shapeOf } from '../reflection/class-shape';
import { NOTHING } from '../support/lists';
import { productTypesIn } from './bean-types';
import { eventsOf } from './event-types';
import type { Inherited } from './fact-finder';
import { argumentsOf, idOf, isHaricots, rolesIn, show, typesIn, withoutAliases } from './type-ids';
import { valueTypeOf, type TypeKeys } from './type-keys';

/** The written types of a class's constructor and members, read from its facts when they are asked for. */
export class ClassTypes implements WrittenTypes {
  constructor(
    private readonly type: AbstractClass | undefined,
    private readonly inherited: readonly Inherited[],
    protected readonly keys: TypeKeys,
  ) {}

  plainParameters(): readonly Selector[] | undefined {
    const nearest = this.inherited[0];
    const points = nearest?.type === this.type ? nearest?.known.facts.parameters : undefined;
    const keys = points?.map((point) => this.keys.plainKeyOf(point));
    return keys?.includes(undefined) ? undefined : (keys as Selector[] | undefined);
  }

  /** `owner` is the class whose constructor takes the arguments. Its own facts win over those of a subclass. */
  constructorOf(owner: AbstractClass): WrittenType[] | undefined {
    const { lineage } = shapeOf(this.type);
    const subclasses = this.inherited.filter(({ type }) => lineage.indexOf(type) <= lineage.indexOf(owner));
    const source = [...subclasses.filter(({ type }) => type === owner), ...subclasses].find(
      ({ known: { facts }, type }) => facts.parameters && (type === owner || !facts.parameters[0]?.isRest),
    );
    return source && this.written(source.known.facts.parameters!, source);
  }

  member(name: PropertyKey): WrittenType[] | undefined {
    const field = this.nearest(({ fields }) => fields, name);
    if (field) return this.written([field.facts], field.owner);
    const method = this.nearest(({ methods }) => methods, name);
    return method && this.written(method.facts.parameters, method.owner);
  }

  get roles(): readonly string[] {
    return this.inherited[0]?.roles ?? NOTHING;
  }

  /** The parameter's own type counts first, and then the argument of `implements ApplicationListener<…>`. */
  eventsOf(method: PropertyKey): WrittenEvents | undefined {
    const { facts, owner } = this.nearest(({ methods }) => methods, method) ?? {};
    const event = facts?.parameters[0];
    const own =
      event &&
      eventsOf(withoutAliases(owner!.adapt(event.named ?? event.type)), event.text?.[0], this.keys.catalogue);
    if (own || method !== 'onApplicationEvent') return own;
    const listener = this.is.find((type) => isHaricots(idOf(type), 'ApplicationListener'));
    return listener
      ? eventsOf(withoutAliases(argumentsOf(listener)[0] ?? '*'), undefined, this.keys.catalogue)
      : undefined;
  }

  takesPrimitive(method: string): unknown {
    return valueTypeOf(this.nearest(({ setters }) => setters, method)?.facts ?? '?');
  }

  data(): WrittenSetting {
    const written = ({ value, item, fields, rest, ...flags }: SettingFacts): WrittenSetting => ({
      ...flags,
      value: value && valueTypeOf(value),
      item: item && written(item),
      fields: fields && new Map(Object.entries(fields).map(([name, each]) => [name, written(each)])),
      rest: rest && written(rest),
    });
    const fields = this.inherited
      .toReversed()
      .flatMap(({ known: { facts } }): (readonly [string, SettingFacts])[] => [
        ...Object.entries(facts.data ?? {}).map(([name, value]) => [name, { value }] as const),
        ...Object.entries(facts.settings ?? {}),
      ]);
    const own = this.inherited[0]?.known;
    const isOldStamp = own?.stamp && !own.facts.settings;
    return written({ fields: Object.fromEntries(fields), isUnknown: isOldStamp || undefined });
  }

  names(): string[] {
    const { type, known } = this.inherited[0]!;
    return typesIn(known.facts)
      .slice(type === this.type ? 1 : 0)
      .map(show);
  }

  ownKeys(): Key[] {
    const { facts } = this.inherited[0]!.known;
    const namedAs = (type: Type): Type[] =>
      facts.named?.filter((_, index) => String(facts.is[index]) === String(type)) ?? [type];
    return this.keys.rivalKeysOf([
      ...(facts.implements?.flatMap(namedAs) ?? NOTHING),
      ...productTypesIn(this.is),
    ]);
  }

  /** All the types that the bean is written to be. */
  protected get is(): readonly Type[] {
    return this.inherited[0]?.is ?? NOTHING;
  }

  protected written(points: readonly PointFacts[], owner: Inherited): WrittenType[] {
    return points.map((point) => this.keys.writtenTypeOf(point, owner));
  }

  private nearest<T>(
    membersOf: (facts: ClassFacts) => Readonly<Record<string, T>> | undefined,
    name: PropertyKey,
  ): { facts: T; owner: Inherited } | undefined {
    const owner = this.inherited.find(({ known }) => Object.hasOwn(membersOf(known.facts) ?? {}, name));
    return owner && { facts: membersOf(owner.known.facts)![name as string]!, owner };
  }
}

/** The types that are written in a `@Bean` method's signature. */
export interface BeanMethodSignature {
  readonly owner: Inherited;
  readonly parameters: readonly PointFacts[];
  /** The method's return type, followed by all its supertypes. */
  readonly is: readonly Type[];
  /** The name of the return type, if that is a class. */
  readonly className: string | undefined;
}

/** The written types of a `@Bean` method, and of the class that it returns. */
export class BeanMethodTypes extends ClassTypes {
  readonly parameters: readonly WrittenType[];
  readonly className: string | undefined;

  constructor(
    private readonly signature: BeanMethodSignature,
    ...ofResult: ConstructorParameters<typeof ClassTypes>
  ) {
    super(...ofResult);
    this.parameters = this.written(signature.parameters, signature.owner);
    this.className = signature.className;
  }

  protected override get is(): readonly Type[] {
    return [...this.signature.is, ...super.is];
  }

  override get roles(): readonly string[] {
    return rolesIn(this.is);
  }

  override names(): string[] {
    return this.signature.is.slice(this.className ? 1 : 0).map(show);
  }

  override ownKeys(): Key[] {
    return this.keys.rivalKeysOf([...this.signature.is.slice(0, 1), ...productTypesIn(this.is)]);
  }
}
