import type { Task } from '@haricot/core-io/internal';
import type { AbstractClass, Key } from '@haricot/scan';
import { isAnnotation, isClassLike, lineageOf } from '@haricot/scan/internal';
import type { DeclarationFacts } from '@haricot/types';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { ContextSetup } from '../definitions/context-setup';
import type { Entry } from '../definitions/entry';
import { isTypeName } from '../definitions/of-type';
import type { Registry } from '../definitions/registry';
import type { Defined } from '../definitions/selector';
import type { TypeSource, WrittenTypes } from '../definitions/written-types';
import { classOf } from '../support/members';
import { beanTypeOf, type BeanType } from './bean-types';
import { ClassKey, implementsClass } from './class-key';
import { DefinitionTypes } from './definition-types';
import { FactFinder } from './fact-finder';
import { MentionedClasses } from './mentioned-classes';
import { followStamps } from './stamps';
import { argumentsOf, formsOf, idOf, nameOf } from './type-ids';
import { TypeIndex, type TypeCatalogue } from './type-index';
import { TypeKeys } from './type-keys';
import { TypeNames } from './type-names';
import { WrittenTypeKey } from './written-type-key';

export { stampedSourceOf } from './stamps';

/** Implements `@EnableTypeInjection` for one context: it says what each definition is, by the types in its source. */
export class TypeInjection implements TypeSource, TypeCatalogue {
  private readonly finder = new FactFinder();
  private readonly mentioned: MentionedClasses;
  private readonly definitions: DefinitionTypes;
  private beanTypes = new WeakMap<BeanDefinition, BeanType>();
  private indexes = new WeakMap<object, TypeIndex<Defined>>();
  private names: TypeNames | undefined;

  constructor(
    annotated: AbstractClass,
    setup: ContextSetup,
    private readonly registry: Registry,
  ) {
    this.mentioned = new MentionedClasses(this.finder, setup);
    this.definitions = new DefinitionTypes(annotated, setup, this.finder, this.mentioned, new TypeKeys(this));
  }

  /** Loads the classes that the definitions' types name, as far as they matter. Nothing else here may have to wait. */
  *loadClasses(): Task<void> {
    followStamps();
    for (const entry of this.registry.entries.values()) {
      if (entry.definition.method) yield* this.definitions.loadReturnedClass(entry.definition);
      this.definitions.of(entry);
    }
    yield* this.mentioned.loadWanted(this.registry.withAncestors());
    this.forgetBeanTypes();
  }

  writtenTypesOf(entry: Omit<Entry, 'id'>): WrittenTypes | undefined {
    return this.definitions.of(entry);
  }

  ofLateClass(type: AbstractClass): WrittenTypes | undefined {
    const written = this.definitions.ofClass(type);
    if (written && this.mentioned.hasUntried)
      this.associating(() =>
        this.mentioned.withoutWaiting(this.mentioned.loadWanted(this.registry.withAncestors())),
      );
    return written;
  }

  resolve(key: Key, lists: readonly (readonly Defined[])[]): Key {
    if (isTypeName(key)) {
      const written = this.typeNames().parse(key.description);
      const type = formsOf(written)[0]!;
      // One more argument, which matches anything, makes the key take any arguments that the text leaves out.
      const wanted = [idOf(type), ...argumentsOf(type), '*'] as const;
      return new WrittenTypeKey(
        written === type ? wanted : written,
        key.description,
        this,
        undefined,
        this.typeNames().near(nameOf(idOf(type))),
      );
    }
    if (!isClassLike(key) || isAnnotation(key)) return key;
    if (!this.finder.known(key) && this.idsOf(key).length === 0) {
      const ids = new Set(lists.flatMap((beans) => this.indexOf(beans).idsNamed(key.name)));
      this.associating(() => this.mentioned.identify(key, [...ids]));
    }
    const isImplemented = (id: string): boolean =>
      lists.some((beans) =>
        this.indexOf(beans)
          .near(id)
          .some(({ definition }) => implementsClass(definition, key, this)),
      );
    return this.idsOf(key).some(isImplemented) ? new ClassKey(key, this) : key;
  }

  beanTypeOf(definition: BeanDefinition): BeanType {
    let type = this.beanTypes.get(definition);
    if (!type)
      this.beanTypes.set(
        definition,
        (type = beanTypeOf(definition, this.finder, (text) => formsOf(this.typeNames().parse(text))[0]!)),
      );
    return type;
  }

  indexOf<T extends Defined>(beans: readonly T[]): TypeIndex<T> {
    let index = this.indexes.get(beans);
    if (!index) this.indexes.set(beans, (index = new TypeIndex(beans, this)));
    return index as TypeIndex<T>;
  }

  declarationOf(id: string): DeclarationFacts | undefined {
    return this.mentioned.declarationOf(id);
  }

  classOf(id: string): AbstractClass | undefined {
    return this.mentioned.classOf(id);
  }

  idsOf(type: AbstractClass): readonly string[] {
    return this.finder.classIds.idsOf(type);
  }

  implementsAny(type: AbstractClass): boolean {
    return this.finder.inherited(type).some(({ known }) => known.facts.implements);
  }

  canRecognise(id: string): boolean {
    return this.mentioned.canRecognise(id);
  }

  isInstance(object: object, id: string): boolean {
    const type = this.classOf(id) ? undefined : classOf(object);
    const namesake = type && lineageOf(type).find(({ name }) => name === nameOf(id));
    if (namesake && !this.finder.known(namesake)) this.mentioned.identify(namesake, [id]);
    const wanted = this.classOf(id);
    return wanted !== undefined && object instanceof wanted;
  }

  /** The names that `ofType` may use: the types of all beans, even of those that were left out, and of all parameters. */
  private typeNames(): TypeNames {
    if (this.names) return this.names;
    const beans = [...this.registry.withAncestors(), ...this.registry.leftOut];
    const types = beans
      .map(({ definition }) => beanTypeOf(definition, this.finder))
      .flatMap(({ is, aliases }) => [...is, ...aliases]);
    return (this.names = new TypeNames([...types, ...this.mentioned.ids]));
  }

  /** A class that gets its id late may change what some beans are. */
  private associating(action: () => unknown): void {
    const before = this.finder.classIds.count;
    action();
    if (this.finder.classIds.count !== before) this.forgetBeanTypes();
  }

  private forgetBeanTypes(): void {
    [this.beanTypes, this.indexes, this.names] = [new WeakMap(), new WeakMap(), undefined];
  }
}
