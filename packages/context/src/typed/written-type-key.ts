import { InjectionToken, type AbstractClass } from '@haricot/scan';
import type { DeclarationFacts, Type } from '@haricot/types';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { Defined, Selector } from '../definitions/selector';
import { hasMember } from '../reflection/instance-members';
import { addTo, NOTHING } from '../support/lists';
import type { BeanType } from './bean-types';
import { fits, hasPart, idOf, isOpen, isSameId, looseId, looseText, nameOf, show } from './type-ids';

/** A key uses the catalogue to learn about the types and beans of its context. */
export interface TypeCatalogue {
  beanTypeOf(definition: BeanDefinition): BeanType;
  declarationOf(id: string): DeclarationFacts | undefined;
  classOf(id: string): AbstractClass | undefined;
  indexOf<T extends Defined>(beans: readonly T[]): TypeIndex<T>;
}

/** Indexes a context's beans by their types, so that a key need not look at all of them. */
export class TypeIndex<T extends Defined> {
  private readonly byDeclaration = new Map<string, T[]>();
  /** Files a bean under its whole type or, if a type argument is unknown, under its declaration followed by `?`. */
  private readonly byArguments = new Map<string, T[]>();
  private readonly sorted = new Set<string>();
  private readonly byUnidentified = new Map<string, T[]>();
  /** A key remembers this id instead of the index, since the key may outlive these beans. */
  readonly id = Symbol();
  readonly doubtful: T[] = [];
  /** These primary beans may have unknown types. If one matched, it would beat a bean that is sure to match. */
  readonly doubtfulPrimaries: T[] = [];

  constructor(
    beans: readonly T[],
    private readonly catalogue: TypeCatalogue,
  ) {
    beans.forEach((bean) => {
      const { is, unidentified, doubt } = catalogue.beanTypeOf(bean.definition);
      is.forEach((type) => addTo(this.byDeclaration, looseId(idOf(type)), bean));
      unidentified.forEach((name) => addTo(this.byUnidentified, name, bean));
      if (doubt) this.doubtful.push(bean);
      if (doubt && bean.definition.primary) this.doubtfulPrimaries.push(bean);
    });
  }

  /** Returns the beans that may be of a type, judging by its declaration and type arguments. */
  near(type: Type): readonly T[] {
    const id = looseId(idOf(type));
    const isExact = typeof type !== 'string' && !hasPart(type, (part) => part === '*' || isOpen(part));
    if (!isExact) return this.byDeclaration.get(id) ?? NOTHING;
    if (!this.sorted.has(id)) this.sortByArguments(id);
    return [...new Set([looseText(type), `${id}?`].flatMap((key) => this.byArguments.get(key) ?? []))];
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

/** This key selects the beans that match a type written in the source. */
export class WrittenTypeKey extends InjectionToken implements Selector {
  private readonly id: string;
  /** The id of the last index in which this key met no doubt. It saves work when many injection points share a key. */
  private doubtFreeIndex: symbol | undefined = undefined;

  constructor(
    private readonly wanted: Type,
    text: string,
    private readonly catalogue: TypeCatalogue,
    /** If the key is for an element type, this is the whole list or map, which may be a bean too. */
    private readonly whole?: Type,
  ) {
    super(text);
    this.id = idOf(wanted);
  }

  get plainName(): string {
    return nameOf(this.id);
  }

  get runtimeClass(): AbstractClass | undefined {
    return this.catalogue.classOf(this.id);
  }

  matches(definition: BeanDefinition): boolean {
    return this.catalogue.beanTypeOf(definition).is.some((actual) => fits(this.wanted, actual));
  }

  select<T extends Defined>(beans: readonly T[]): T[] {
    const index = this.catalogue.indexOf(beans);
    const near = index.near(this.wanted);
    const matching = near.filter(({ definition }) => this.matches(definition));
    const others = index.unidentifiedAs(this.plainName).length + index.doubtfulPrimaries.length;
    if (matching.length === near.length && others === 0 && !this.whole) this.doubtFreeIndex = index.id;
    return matching;
  }

  doubts<T extends Defined>(beans: readonly T[], countsAbsence: boolean): readonly [T, string][] {
    const index = this.catalogue.indexOf(beans);
    if (this.doubtFreeIndex === index.id && !countsAbsence) return NOTHING;
    const suspects = new Set([
      ...index.near(this.wanted),
      ...index.unidentifiedAs(this.plainName),
      ...(this.whole ? index.near(this.whole) : NOTHING),
      ...(countsAbsence ? index.doubtful : index.doubtfulPrimaries),
    ]);
    const doubts = [...suspects].flatMap((bean): [T, string][] => {
      const doubt = this.doubtAbout(bean.definition, countsAbsence || bean.definition.primary === true);
      return doubt ? [[bean, doubt]] : [];
    });
    if (doubts.length === 0) this.doubtFreeIndex = index.id;
    return doubts;
  }

  nearMiss(definition: BeanDefinition): string | undefined {
    const { is, isRead } = this.catalogue.beanTypeOf(definition);
    const other = is.find((actual) => isSameId(this.id, idOf(actual)));
    if (other) return `is a ${show(other)}, with another type argument`;
    const namesake = is.map(idOf).find((id) => nameOf(id) === this.plainName);
    if (namesake)
      return `is another ${this.plainName}, which only shares the name: it is declared in ${fileIn(namesake)}, and this one in ${fileIn(this.id)}`;
    const hasShape =
      definition.type &&
      this.catalogue.declarationOf(this.id)?.methods?.length &&
      this.hasMethodsOf(definition);
    if (!hasShape) return undefined;
    return isRead
      ? `has its methods, but does not say "implements ${this.description}"`
      : 'has its methods, but what it implements is not read, since it has no decorator or no stamp';
  }

  private doubtAbout(definition: BeanDefinition, countsAbsence: boolean): string | undefined {
    const { is, unidentified, doubt } = this.catalogue.beanTypeOf(definition);
    if (this.whole && is.some((actual) => fits(this.whole!, actual)))
      return `it is itself a ${show(this.whole)}. Write @Autowired('its name') for that bean, or give it autowireCandidate: false to get the members`;
    if (this.matches(definition)) return undefined;
    const open = is.find((actual) => fits(this.wanted, actual) === undefined);
    if (open && isSameId(this.id, idOf(open)) === undefined)
      return `it is the ${this.plainName} of ${fileIn(idOf(open))}, which may or may not be that of ${fileIn(this.id)}. That package's declaration files must mirror its sources`;
    const isGenericComponent = !definition.factory && definition.type;
    if (open)
      return `it is a ${show(open)} with type arguments that are not known. Write them out as declared types, in a subclass or as the return type of a @Bean method${isGenericComponent ? `, and take @Component off ${definition.type!.name}` : ''}`;
    if (
      unidentified.includes(this.plainName) &&
      !this.runtimeClass &&
      !is.some((each) => nameOf(idOf(each)) === this.plainName)
    )
      return `it goes by a class or a token named ${this.plainName}, which cannot be tied to that type. Export the class from a file that does not start the context, or let the bean declare the type`;
    return countsAbsence && doubt && this.hasMethodsOf(definition)
      ? `${doubt}. Write out what it implements or returns`
      : undefined;
  }

  /** Tells whether a bean has the wanted type's methods. A bean of unknown class may have them, so it passes. */
  private hasMethodsOf({ type }: BeanDefinition): boolean {
    const methods = this.catalogue.declarationOf(this.id)?.methods ?? NOTHING;
    return !type || methods.every((name) => hasMember(type, name));
  }
}

function fileIn(id: string): string {
  return id.slice(0, id.lastIndexOf('#')).replace(/^:/, '');
}
