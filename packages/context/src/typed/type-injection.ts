import { dirname } from 'node:path';
import type { Task } from '@haricot/core-io/internal';
import type { AbstractClass } from '@haricot/scan';
import { displayPath, projectRootsOf, siteOf } from '@haricot/scan/internal';
import type { DeclarationFacts } from '@haricot/types';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { ContextSetup } from '../definitions/context-setup';
import { sourceOf, type Entry } from '../definitions/entry';
import type { Registry } from '../definitions/registry';
import type { Defined } from '../definitions/selector';
import type { WrittenTypes } from '../definitions/written-types';
import { NOTHING } from '../support/lists';
import { beanTypeOf, factsOfMethod, type BeanType } from './bean-types';
import { BeanMethodTypes, ClassTypes } from './class-types';
import { FactFinder, fileOf, type Inherited } from './fact-finder';
import { MentionedClasses } from './mentioned-classes';
import { idOf, nameOf } from './type-ids';
import { TypeKeys } from './type-keys';
import { TypeIndex, type TypeCatalogue } from './written-type-key';

/** The container must know a bean's class before it creates the bean if the class has one of these methods. */
const EARLY_METHOD = /^(isRunning|afterSingletonsInstantiated|postProcess\w+)$/;

/** Implements `@EnableTypeInjection`: it gives each definition the types that are written in its source. */
export class TypeInjection implements TypeCatalogue {
  private readonly finder = new FactFinder();
  private readonly mentioned: MentionedClasses;
  private readonly keys = new TypeKeys(this);
  private readonly adopted = new Set<Entry>();
  private readonly packages = new Map<string, string | undefined>();
  private readonly warned = new Set<string | undefined>();
  private beanTypes = new WeakMap<BeanDefinition, BeanType>();
  private indexes = new WeakMap<object, TypeIndex<Defined>>();

  constructor(
    private readonly annotated: AbstractClass,
    private readonly setup: ContextSetup,
  ) {
    this.mentioned = new MentionedClasses(this.finder, setup);
  }

  /** Attaches written types to the definitions that are new since the last call. It may have to load classes. */
  *adopt(registry: Registry): Task<void> {
    const entries = [...registry.entries.values()].filter((entry) => !this.adopted.has(entry));
    this.finder.followStamps();
    for (const entry of entries) {
      const { definition } = entry;
      this.adopted.add(entry);
      if (definition.method) yield* this.adoptBeanMethod(definition);
      // A reader that places arguments itself, as XML does, goes by the emitted types, so its beans are skipped.
      else if (definition.type && !entry.completion?.argumentsOf)
        definition.written = this.ofDefinition(entry);
    }
    yield* this.mentioned.loadWanted(registry.withAncestors());
    [this.beanTypes, this.indexes] = [new WeakMap(), new WeakMap()];
  }

  /** Returns the types of a class's constructor and members, or `undefined` if no class in its lineage has facts. */
  ofClass(type: AbstractClass): WrittenTypes | undefined {
    const inherited = this.inheritedBy(type);
    return inherited.length > 0 ? new ClassTypes(type, inherited, this.keys) : undefined;
  }

  beanTypeOf(definition: BeanDefinition): BeanType {
    if (!this.beanTypes.has(definition)) this.beanTypes.set(definition, beanTypeOf(definition, this.finder));
    return this.beanTypes.get(definition)!;
  }

  indexOf<T extends Defined>(beans: readonly T[]): TypeIndex<T> {
    if (!this.indexes.has(beans)) this.indexes.set(beans, new TypeIndex(beans, this));
    return this.indexes.get(beans) as TypeIndex<T>;
  }

  declarationOf(id: string): DeclarationFacts | undefined {
    return this.mentioned.declarationOf(id);
  }

  classOf(id: string): AbstractClass | undefined {
    return this.finder.classOf(id);
  }

  /** Only a component must have facts. Any other bean's class is wired by its metadata where it has none. */
  private ofDefinition(entry: Entry): WrittenTypes | undefined {
    const { type, source, isFromRegisterBean } = entry.definition;
    const found = this.finder.find(type!);
    const isComponent = !isFromRegisterBean && source === siteOf(type!);
    if (!found || !isComponent) return this.ofClass(type!);
    if ('facts' in found) return this.refusalIfStale(type!) ?? this.ofClass(type!);
    if (found.kind === 'unreadable' || (found.kind === 'unstamped' && this.isOwn(type!)))
      return refusalOf(type!, found.why, found.fix);
    if (found.kind === 'unstamped') this.warnOfPackage(type!, entry);
    return this.ofClass(type!);
  }

  private refusalIfStale(type: AbstractClass): WrittenTypes | undefined {
    for (const { type: owner, known } of this.finder.inherited(type)) {
      const changed = this.finder.changedBehind(known);
      if (!changed) continue;
      const stamp = owner === type ? 'its stamp' : `the stamp of its base class ${owner.name}`;
      return refusalOf(
        type,
        `${stamp} may be stale, since ${changed} was compiled after it was written`,
        'After each tsc, run "haricot types" in that package and in all that depend on it.',
      );
    }
    return undefined;
  }

  private *adoptBeanMethod(definition: BeanDefinition): Task<void> {
    const owner = (definition.factoryBean as { definition?: BeanDefinition } | undefined)?.definition;
    const methodFacts = factsOfMethod(definition.method!, this.finder);
    // The configuration class already reports why its types are refused, so this bean's refusal is empty.
    if (owner?.written?.refusal) definition.written = { refusal: NOTHING };
    if (!methodFacts || definition.written) return;
    this.mentioned.note(methodFacts);
    const is = methodFacts.method.returns.is.map(methodFacts.adapt);
    const id = is[0] && idOf(is[0]);
    const declaration = id === undefined ? undefined : this.declarationOf(id);
    if (declaration?.isClass) {
      if (definition.type?.name === nameOf(id!)) this.finder.associate(id!, definition.type);
      definition.type ??= yield* this.mentioned.load(id!);
    }
    const { type } = definition;
    const className = declaration?.isClass && nameOf(id!);
    const early = className && !type && declaration.methods?.find((name) => EARLY_METHOD.test(name));
    const signature = { owner: methodFacts, parameters: methodFacts.method.parameters, is, className };
    const written = new BeanMethodTypes(signature, type, type ? this.inheritedBy(type) : NOTHING, this.keys);
    const refusal = [
      `the class ${className} cannot be loaded, so its ${early}() would never be called`,
      `Write @Bean({ type: ${className} }).`,
    ];
    definition.written = early ? Object.assign(written, { refusal }) : written;
  }

  private inheritedBy(type: AbstractClass): readonly Inherited[] {
    const inherited = this.finder.inherited(type);
    inherited.forEach((each) => this.mentioned.note(each));
    return inherited;
  }

  private warnOfPackage(type: AbstractClass, entry: Entry): void {
    const root = this.packageOf(type);
    if (this.warned.has(root)) return;
    this.warned.add(root);
    this.setup.warnings.add(
      'UNSTAMPED_PACKAGE',
      sourceOf(entry),
      `the package in ${displayPath(root ?? fileOf(type) ?? '')} has no stamps, so its components are wired by metadata and keys, and no interface finds them`,
      'Let its build run "haricot types" after tsc.',
    );
  }

  private isOwn(type: AbstractClass): boolean {
    return this.packageOf(type) === this.packageOf(this.annotated);
  }

  private packageOf(type: AbstractClass): string | undefined {
    const folder = dirname(fileOf(type) ?? '');
    if (!this.packages.has(folder)) this.packages.set(folder, projectRootsOf(folder).at(-1));
    return this.packages.get(folder);
  }
}

function refusalOf(type: AbstractClass, why: string, fix: string): WrittenTypes {
  return { refusal: [`the types of ${type.name} are not known: ${why}`, fix] };
}
