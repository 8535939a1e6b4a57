import { codeOf, runSync, type Task } from '@haricot/core-io/internal';
import type { AbstractClass } from '@haricot/scan';
import { isClassLike, lineageOf } from '@haricot/scan/internal';
import type { DeclarationFacts, PointFacts } from '@haricot/types';
import type { ContextSetup } from '../definitions/context-setup';
import type { Entry } from '../definitions/entry';
import { shapeOf } from '../reflection/class-shape';
import { emittedOn } from '../reflection/metadata';
import { readMember } from '../support/members';
import { ClassLoader } from './class-loader';
import { Declarations } from './declarations';
import type { FactFinder, Inherited, KnownFacts } from './fact-finder';
import { idOf, isHaricots, nameOf } from './type-ids';

/**
 * Associates the classes that facts mention with the classes that exist at run time. Beans without facts and look-
 * ups by class depend on that. It loads a module only where that can make a difference.
 */
export class MentionedClasses {
  private readonly declarations = new Declarations();
  private readonly noted = new WeakSet<object>();
  /** The classes that injection points and `@Bean` methods name, and that no attempt has been made to load. */
  private readonly untried = new Set<string>();
  private readonly tried = new Set<string>();
  private readonly events = new Set<string>();
  private readonly loader: ClassLoader;

  constructor(
    private readonly finder: FactFinder,
    private readonly setup: ContextSetup,
  ) {
    this.loader = new ClassLoader(setup);
  }

  declarationOf(id: string): DeclarationFacts | undefined {
    return this.declarations.get(id)?.declaration;
  }

  get hasUntried(): boolean {
    return this.untried.size > 0;
  }

  get ids(): Iterable<string> {
    return this.declarations.ids();
  }

  /** Haricot's and the language's classes are at hand, and need no loading. */
  classOf(id: string): AbstractClass | undefined {
    const known = this.finder.classIds.classOf(id);
    if (known) return known;
    const own = isHaricots(id)
      ? this.setup.haricotClasses[nameOf(id)]
      : id.startsWith('global#') && readMember(globalThis, id.slice('global#'.length));
    if (isClassLike(own)) this.finder.classIds.associate(id, own);
    return isClassLike(own) ? own : undefined;
  }

  /** In a bundle, no module can be loaded and names may be minified, so only the classes that stamps bind are known. */
  canRecognise(id: string): boolean {
    const { declaration, known } = this.declarations.get(id) ?? {};
    return this.classOf(id) !== undefined || (declaration?.isClass === true && known!.base !== undefined);
  }

  /**
   * Finds out which of `ids`, which all have the class's name, is its declaration. A class that cannot be loaded, such
   * as one that is not exported, is taken to be the one if no other could be.
   */
  identify(type: AbstractClass, ids: readonly string[]): void {
    const unloadable = ids.filter(
      (id) => !this.withoutWaiting(this.load(id)) && this.declarationOf(id)?.isClass,
    );
    if (unloadable.length === 1 && this.finder.classIds.idsOf(type).length === 0)
      this.finder.classIds.associate(unloadable[0]!, type);
  }

  /** A look-up cannot wait for a module, and goes on without it. */
  withoutWaiting<T>(task: Task<T>): T | undefined {
    try {
      return runSync(task, '');
    } catch (error) {
      if (codeOf(error) === 'ASYNC_REQUIRED') return undefined;
      throw error;
    }
  }

  /** Records the declarations, classes and event types that a class's facts mention. */
  note({ type, known }: Inherited): void {
    this.declarations.add(known);
    const { declarations } = known.file;
    const hasClasses = declarations.some(({ isClass }) => isClass);
    const { listeners } = shapeOf(type);
    if ((!hasClasses && listeners.length === 0) || this.noted.has(type)) return;
    this.noted.add(type);
    if (hasClasses) this.associateEmitted(type, known);
    for (const { method } of listeners) {
      const event = known.facts.methods?.[method.name as string]?.parameters?.[0];
      if (event) this.events.add(idOf(event.type));
    }
    if (this.noted.has(known.file)) return;
    this.noted.add(known.file);
    for (const { id, isClass } of declarations) if (isClass && !this.tried.has(id)) this.untried.add(id);
  }

  *load(id: string): Task<AbstractClass | undefined> {
    const { declaration, known } = this.declarations.get(id) ?? {};
    this.untried.delete(id);
    if (!this.tried.has(id) && declaration?.from && !this.classOf(id)) {
      this.tried.add(id);
      const type = yield* this.loader.load(declaration.from, known!);
      if (type) this.finder.classIds.associate(id, type);
    }
    return this.classOf(id);
  }

  /** Loads each mentioned class that may be that of a bean without facts, of the context itself, or of an event. */
  *loadWanted(entries: readonly Entry[]): Task<void> {
    if (this.untried.size === 0) return;
    const names = new Set(this.setup.ownClasses.map(({ name }) => name));
    let hasUnknownClass = false;
    for (const { definition } of entries) {
      const product = (definition.type as { objectType?: unknown } | undefined)?.objectType;
      for (const type of [definition.type, product, ...(definition.provides ?? [])]) {
        if (!isClassLike(type) || this.finder.known(type)) continue;
        for (const each of lineageOf(type)) if (!this.finder.known(each)) names.add(each.name);
        hasUnknownClass = true;
      }
    }
    for (const id of this.untried) {
      const { from } = this.declarationOf(id)!;
      // A package may have minified its classes' names.
      const isForeign = from !== undefined && 'specifier' in from;
      if (names.has(nameOf(id)) || this.events.has(id) || isHaricots(id) || (isForeign && hasUnknownClass))
        yield* this.load(id);
    }
  }

  /** Emitted metadata gives a class without loading a module, even if the class is not exported. */
  private associateEmitted(type: AbstractClass, { facts }: KnownFacts): void {
    const associate = (points: readonly PointFacts[] | undefined, emitted: unknown): void => {
      if (!Array.isArray(emitted)) return;
      points?.forEach(({ type: written }, index) => {
        const [id, each] = [idOf(written), emitted[index] as unknown];
        if (
          isClassLike(each) &&
          !this.finder.classIds.classOf(id) &&
          each.name === nameOf(id) &&
          each !== Object
        )
          this.finder.classIds.associate(id, each);
      });
    };
    associate(facts.parameters, emittedOn('paramtypes', type));
    for (const [name, point] of Object.entries(facts.fields ?? {}))
      associate([point], [emittedOn('type', type, { name, isStatic: false })]);
    for (const [name, { parameters }] of Object.entries(facts.methods ?? {}))
      associate(parameters, emittedOn('paramtypes', type, { name, isStatic: false }));
  }
}
