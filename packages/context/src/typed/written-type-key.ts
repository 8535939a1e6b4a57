import { InjectionToken, type AbstractClass } from '@haricot/scan';
import type { Type } from '@haricot/types';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { Defined, Selector } from '../definitions/selector';
import { hasMember } from '../reflection/instance-members';
import { NOTHING } from '../support/lists';
import { hasNarrowerArguments, whyMayBeAlias, whyOverlooked } from './near-misses';
import {
  argumentsOf,
  fileIn,
  fits,
  formsOf,
  hasAlias,
  idOf,
  isOpen,
  isSameId,
  lacksName,
  nameOf,
  show,
  withoutAliases,
  type TypeMatch,
} from './type-ids';
import type { TypeCatalogue } from './type-index';
import { doubtAboutGlobals } from './unread-globals';

/** This key selects the beans that match a type written in the source. */
export class WrittenTypeKey extends InjectionToken implements Selector {
  private readonly wanted: Type;
  private readonly id: string;
  /** Whether the type is written as a bare name, and takes its arguments from their defaults. */
  private readonly omitsArguments: boolean;
  /** The id of the last index in which this key met no doubt. It saves work when many injection points share a key. */
  private doubtFreeIndex: symbol | undefined = undefined;

  constructor(
    /** The wanted type, with its aliases if it is written as one. */
    private readonly written: Type,
    text: string,
    private readonly catalogue: TypeCatalogue,
    /** If the key is for an element type, this is the whole list or map, which may be a bean too. */
    private readonly whole?: Type,
    /** If `ofType` was given a name that no type has, these are the names that come close. */
    readonly nearNames?: readonly string[],
  ) {
    super(text);
    const wanted = (this.wanted = formsOf(written)[0]!);
    this.id = idOf(wanted);
    this.omitsArguments = argumentsOf(wanted).length > 0 && text.split('.').at(-1) === nameOf(this.id);
  }

  get plainName(): string {
    return nameOf(this.id);
  }

  get runtimeClass(): AbstractClass | undefined {
    return this.catalogue.classOf(this.id);
  }

  matches(definition: BeanDefinition): boolean {
    const { is, aliases } = this.catalogue.beanTypeOf(definition);
    // One alias on both sides settles type arguments that have no name.
    return is.some(
      (actual) =>
        this.accepts(actual) ??
        definition.isStandIn ??
        aliases.some((alias) => this.written !== this.wanted && fits(this.written, alias)),
    );
  }

  select<T extends Defined>(beans: readonly T[]): T[] {
    const index = this.catalogue.indexOf(beans);
    const near = index.near(this.omitsArguments ? this.id : this.wanted);
    const matching = near.filter(({ definition }) => this.matches(definition));
    const others = index.unidentifiedAs(this.plainName).length + index.doubtfulPrimaries.length;
    if (matching.length === near.length && others === 0 && !this.whole) this.doubtFreeIndex = index.id;
    return matching;
  }

  doubts<T extends Defined>(beans: readonly T[], missWouldBeSilent: boolean): readonly [T, string][] {
    const index = this.catalogue.indexOf(beans);
    if (this.doubtFreeIndex === index.id && !missWouldBeSilent) return NOTHING;
    // Only a bean that is written as such an alias can be one, so a bean of unknown type raises no doubt.
    const isOnlyAName = this.whole && isOpen(idOf(formsOf(this.written).at(-1)!));
    const suspects = new Set([
      ...index.near(this.wanted),
      ...index.unidentifiedAs(this.plainName),
      ...(this.whole ? index.near(this.whole) : NOTHING),
      ...(missWouldBeSilent && !isOnlyAName ? index.doubtful : index.doubtfulPrimaries),
    ]);
    const isFound = [...suspects].some(({ definition }) => this.matches(definition));
    const doubts = [...suspects].flatMap((bean): [T, string][] => {
      const isPrimary = bean.definition.primary === true;
      // A list or an optional point gets a warning for an alias instead.
      const aliasMatters = !missWouldBeSilent && (isPrimary || !isFound);
      const doubt = this.doubtAbout(bean.definition, missWouldBeSilent || isPrimary, aliasMatters);
      return doubt ? [[bean, doubt]] : [];
    });
    if (doubts.length === 0 && !missWouldBeSilent) this.doubtFreeIndex = index.id;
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
      ? this.lacksImplements()
      : 'has its methods, but what it implements is not read, since it has no decorator or no stamp';
  }

  onlyLacksImplements(definition: BeanDefinition): boolean {
    return this.nearMiss(definition) === this.lacksImplements();
  }

  private lacksImplements(): string {
    return `has its methods, but does not say "implements ${this.description}"`;
  }

  overlooked<T extends Defined>(beans: readonly T[], injected: ReadonlySet<T>): [T, string, string][] {
    const asked = { wanted: this.wanted, text: this.description, omitsArguments: this.omitsArguments };
    const sameDeclaration = this.catalogue.indexOf(beans).near(this.id);
    const others = beans.filter(
      (bean) => !injected.has(bean) || !this.catalogue.beanTypeOf(bean.definition).isRead,
    );
    const isFound = sameDeclaration.some(({ definition }) => this.matches(definition));
    const aliased = isFound
      ? NOTHING
      : beans.filter(({ definition }) => this.catalogue.beanTypeOf(definition).aliases.length > 0);
    return [...new Set([...sameDeclaration, ...others, ...aliased])].flatMap(
      (bean): [T, string, string][] => {
        const why =
          !this.matches(bean.definition) &&
          (whyOverlooked(asked, bean.definition, injected.has(bean), this.catalogue) ??
            (this.hasMethodsOf(bean.definition) &&
              whyMayBeAlias(
                this.written,
                bean.definition,
                { isInjected: injected.has(bean), isFound },
                this.catalogue,
              )));
        return why ? [[bean, ...why]] : [];
      },
    );
  }

  /**
   * Type arguments must be equal, except after a bare name. A class that is named alone is found even if its arguments
   * are not known, and a list of `Handler` takes each `Handler<X>` whose `X` is a kind of the default.
   */
  private accepts(actual: Type): TypeMatch {
    const match = fits(this.wanted, actual);
    if (match || !this.omitsArguments || !isSameId(this.id, idOf(actual))) return match;
    const isUnknown = fits(withoutAliases(this.wanted), withoutAliases(actual)) === undefined;
    if (isUnknown && this.catalogue.declarationOf(this.id)?.isClass) return true;
    return (this.whole && hasNarrowerArguments(this.wanted, actual, this.catalogue)) || match;
  }

  private doubtAbout(
    definition: BeanDefinition,
    missWouldBeSilent: boolean,
    aliasMatters: boolean,
  ): string | undefined {
    const { is, unidentified, doubt, unread } = this.catalogue.beanTypeOf(definition);
    if (this.whole && is.some((actual) => fits(this.whole!, actual)))
      return `it is itself a ${show(this.whole)}. Write @Autowired('its name') for that bean, or give it autowireCandidate: false to get the members`;
    if (this.matches(definition)) return undefined;
    const open = is.find((actual) => fits(this.wanted, actual) === undefined);
    if (open && isSameId(this.id, idOf(open)) === undefined)
      return `it is the ${this.plainName} of ${fileIn(idOf(open))}, which may or may not be that of ${fileIn(this.id)}. That package must export it from an entry point, and its declaration files must mirror its sources. If it does, stamp both sides again`;
    if (open && !lacksName(open) && (hasAlias(open) || hasAlias(this.written)))
      return aliasMatters
        ? `it is a ${show(open)}, and an alias in one of the two may or may not stand for the other's type argument. Write both the same way`
        : undefined;
    const isGenericComponent = !definition.factory && definition.type;
    if (open)
      return `it is a ${show(open)} with type arguments that are not known. Write them out as declared types, in a subclass or as the return type of a @Bean method${isGenericComponent ? `, and take @Component off ${definition.type!.name}` : ''}`;
    if (
      unidentified.includes(this.plainName) &&
      !this.runtimeClass &&
      !is.some((each) => nameOf(idOf(each)) === this.plainName)
    )
      return `it goes by a class or a token named ${this.plainName}, but Haricot cannot see whether that is this very type. Export the class from a file that does not start the context, or let the bean declare the type`;
    if (!missWouldBeSilent) return undefined;
    return doubt && this.hasMethodsOf(definition)
      ? `${doubt}. Write out what it implements or returns`
      : doubtAboutGlobals(unread, this.id, this.catalogue.declarationOf(this.id));
  }

  /** Tells whether a bean has the wanted type's methods. A bean of unknown class may have them, so it passes. */
  private hasMethodsOf({ type }: BeanDefinition): boolean {
    const methods = this.catalogue.declarationOf(this.id)?.methods ?? NOTHING;
    return !type || methods.every((name) => hasMember(type, name));
  }
}
