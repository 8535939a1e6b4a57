import type { AbstractClass } from '@haricot/scan';
import type { DeclarationFacts, Type } from '@haricot/types';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { Defined } from '../definitions/selector';
import { addTo, NOTHING } from '../support/lists';
import type { BeanType } from './bean-types';
import { hasPart, idOf, isExact, isOpen, looseId, looseText, nameOf } from './type-ids';

/** A key uses the catalogue to learn about the types and beans of its context. */
export interface TypeCatalogue {
  beanTypeOf(definition: BeanDefinition): BeanType;
  declarationOf(id: string): DeclarationFacts | undefined;
  classOf(id: string): AbstractClass | undefined;
  idsOf(type: AbstractClass): readonly string[];
  /** Whether a class or one of its base classes says `implements`. */
  implementsAny(type: AbstractClass): boolean;
  /** Whether an id is that of a class whose instances {@link isInstance} can tell. */
  canRecognise(id: string): boolean;
  isInstance(object: object, id: string): boolean;
  indexOf<T extends Defined>(beans: readonly T[]): TypeIndex<T>;
}

/** Indexes a context's beans by their types, so that a key need not look at all of them. */
export class TypeIndex<T extends Defined> {
  private readonly byDeclaration = new Map<string, T[]>();
  /** Files a bean under its whole type or, if a type argument is unknown, under its declaration followed by `?`. */
  private readonly byArguments = new Map<string, T[]>();
  private byName: Map<string, string[]> | undefined;
  private readonly sorted = new Set<string>();
  private readonly byUnidentified = new Map<string, T[]>();
  /** A key remembers this id instead of the index, since the key may outlive these beans. */
  readonly id = Symbol();
  readonly doubtful: T[] = [];
  /** These primary beans may have unknown types. If one matched, it would beat a bean that is sure to match. */
  readonly doubtfulPrimaries: T[] = [];

  constructor(
    private readonly beans: readonly T[],
    private readonly catalogue: TypeCatalogue,
  ) {
    beans.forEach((bean) => {
      const { is, unidentified, doubt, unread } = catalogue.beanTypeOf(bean.definition);
      is.forEach((type) => addTo(this.byDeclaration, looseId(idOf(type)), bean));
      unidentified.forEach((name) => addTo(this.byUnidentified, name, bean));
      const isDoubtful = doubt !== undefined || unread.length > 0;
      if (isDoubtful) this.doubtful.push(bean);
      if (isDoubtful && bean.definition.primary) this.doubtfulPrimaries.push(bean);
    });
  }

  /** Returns the beans that may be of a type, judging by its declaration and type arguments. */
  near(type: Type): readonly T[] {
    const id = looseId(idOf(type));
    if (typeof type === 'string' || !isExact(type)) return this.byDeclaration.get(id) ?? NOTHING;
    if (!this.sorted.has(id)) this.sortByArguments(id);
    const exact = this.byArguments.get(looseText(type)) ?? NOTHING;
    const open = this.byArguments.get(`${id}?`);
    return open || exact.length > 1 ? [...new Set([...exact, ...(open ?? NOTHING)])] : exact;
  }

  /** The ids of the beans' types that have this name. */
  idsNamed(name: string): readonly string[] {
    if (!this.byName) {
      this.byName = new Map();
      const ids = this.beans.flatMap(({ definition }) => this.catalogue.beanTypeOf(definition).is.map(idOf));
      for (const id of new Set(ids)) addTo(this.byName, nameOf(id), id);
    }
    return this.byName.get(name) ?? NOTHING;
  }

  unidentifiedAs(name: string): readonly T[] {
    return this.byUnidentified.get(name) ?? NOTHING;
  }

  private sortByArguments(id: string): void {
    this.sorted.add(id);
    for (const bean of this.byDeclaration.get(id) ?? NOTHING) {
      for (const type of this.catalogue
        .beanTypeOf(bean.definition)
        .is.filter((each) => looseId(idOf(each)) === id))
        addTo(
          this.byArguments,
          typeof type === 'string' || hasPart(type, isOpen) ? `${id}?` : looseText(type),
          bean,
        );
    }
  }
}
