import { dirname } from 'node:path';
import type { Task } from '@haricot/core-io/internal';
import type { AbstractClass } from '@haricot/scan';
import { displayPath, projectRootsOf, siteOf } from '@haricot/scan/internal';
import type { BeanDefinition } from '../definitions/bean-definition';
import type { ContextSetup } from '../definitions/context-setup';
import type { Entry } from '../definitions/entry';
import type { WrittenTypes } from '../definitions/written-types';
import { NOTHING } from '../support/lists';
import { factsOfMethod } from './bean-types';
import { BeanMethodTypes, ClassTypes } from './class-types';
import { fileOf, type FactFinder, type Inherited } from './fact-finder';
import type { MentionedClasses } from './mentioned-classes';
import { idOf, nameOf, typesIn } from './type-ids';
import type { TypeKeys } from './type-keys';

/** The container must know a bean's class before it creates the bean if the class has one of these methods. */
const EARLY_METHOD = /^(isRunning|afterSingletonsInstantiated|postProcess\w+)$/;

/** Derives the written types of a definition's constructor, method and members, or the reason to refuse it. */
export class DefinitionTypes {
  /** A post-processor may give a definition another class, so an answer counts only for the class that it was for. */
  private readonly known = new Map<BeanDefinition, { type: unknown; written: WrittenTypes | undefined }>();
  private readonly packages = new Map<string, string | undefined>();
  private readonly warned = new Set<string | undefined>();

  constructor(
    /** The class that has `@EnableTypeInjection`. */
    private readonly annotated: AbstractClass,
    private readonly setup: ContextSetup,
    private readonly finder: FactFinder,
    private readonly mentioned: MentionedClasses,
    private readonly keys: TypeKeys,
  ) {}

  of({ definition, completion }: Pick<Entry, 'definition' | 'completion'>): WrittenTypes | undefined {
    // A reader that places arguments itself, as XML does, goes by the emitted types.
    if (completion?.argumentsOf) return undefined;
    const { type, method } = definition;
    const known = this.known.get(definition);
    if (known && known.type === type) return known.written;
    const written = method ? this.ofBeanMethod(definition) : type && this.ofDefinition(definition);
    this.known.set(definition, { type, written });
    return written;
  }

  /** Returns the types of a class's constructor and members, or `undefined` if no class in its lineage has facts. */
  ofClass(type: AbstractClass): WrittenTypes | undefined {
    const inherited = this.inheritedBy(type);
    return inherited.length > 0 ? new ClassTypes(type, inherited, this.keys) : undefined;
  }

  /** Gives a `@Bean` method's definition the class that the method is written to return. */
  *loadReturnedClass(definition: BeanDefinition): Task<void> {
    const methodFacts = factsOfMethod(definition.method!, this.finder);
    const returned = methodFacts?.method.returns.is[0];
    if (!returned || this.isOwnerRefused(definition)) return;
    this.mentioned.note(methodFacts);
    const id = idOf(methodFacts.adapt(returned));
    if (!this.mentioned.declarationOf(id)?.isClass) return;
    if (definition.type?.name === nameOf(id)) this.finder.classIds.associate(id, definition.type);
    definition.type ??= yield* this.mentioned.load(id);
  }

  /** Only a component must have facts. Any other bean's class is wired by its metadata where it has none. */
  private ofDefinition(definition: BeanDefinition): WrittenTypes | undefined {
    const type = definition.type!;
    const found = this.finder.find(type);
    if (found && 'facts' in found) return this.ofClassWithFacts(type);
    const isComponent = !definition.isFromRegisterBean && definition.source === siteOf(type);
    if (!found || !isComponent) return this.ofClass(type);
    if (found.kind === 'unreadable' || (found.kind === 'unstamped' && this.isOwn(type)))
      return refusalOf(type, found.why, found.fix);
    if (found.kind === 'unstamped') this.warnOfPackage(type, definition);
    return this.ofClass(type);
  }

  private ofClassWithFacts(type: AbstractClass): WrittenTypes {
    const inherited = this.inheritedBy(type);
    const stale = inherited.find(({ known }) => this.finder.changedBehind(known));
    if (!stale) return new ClassTypes(type, inherited, this.keys);
    const stamp = stale.type === type ? 'its stamp' : `the stamp of its base class ${stale.type.name}`;
    return refusalOf(
      type,
      `${stamp} may be stale, since ${this.finder.changedBehind(stale.known)} was compiled after it was written`,
      'After each tsc, run "haricot types" in that package and in all that depend on it.',
    );
  }

  private isOwnerRefused({ declaredBy: owner }: BeanDefinition): boolean {
    return owner !== undefined && this.of({ definition: owner })?.refusal !== undefined;
  }

  private ofBeanMethod(definition: BeanDefinition): WrittenTypes | undefined {
    // The configuration class already reports why its types are refused, so this bean's refusal is empty.
    if (this.isOwnerRefused(definition)) return { refusal: NOTHING };
    const methodFacts = factsOfMethod(definition.method!, this.finder);
    if (!methodFacts) return undefined;
    this.mentioned.note(methodFacts);
    const is = typesIn(methodFacts.method.returns).map(methodFacts.adapt);
    const id = is[0] && idOf(is[0]);
    const declaration = id === undefined ? undefined : this.mentioned.declarationOf(id);
    const { type } = definition;
    const className = declaration?.isClass && nameOf(id!);
    const early = className && !type && declaration.methods?.find((name) => EARLY_METHOD.test(name));
    const signature = { owner: methodFacts, parameters: methodFacts.method.parameters, is, className };
    const written = new BeanMethodTypes(signature, type, type ? this.inheritedBy(type) : NOTHING, this.keys);
    const refusal = [
      `the class ${className} cannot be loaded, so its ${early}() would never be called`,
      `Write @Bean({ type: ${className} }).`,
    ];
    return early ? Object.assign(written, { refusal }) : written;
  }

  private inheritedBy(type: AbstractClass): readonly Inherited[] {
    const inherited = this.finder.inherited(type);
    inherited.forEach((each) => this.mentioned.note(each));
    return inherited;
  }

  private warnOfPackage(type: AbstractClass, { source }: BeanDefinition): void {
    const root = this.packageOf(type);
    if (this.warned.has(root)) return;
    this.warned.add(root);
    this.setup.warnings.add(
      'UNSTAMPED_PACKAGE',
      source?.toString(),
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
