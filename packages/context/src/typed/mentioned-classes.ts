import type { Task } from '@haricot/core-io/internal';
import type { AbstractClass } from '@haricot/scan';
import { isClassLike, lineageOf } from '@haricot/scan/internal';
import type { DeclarationFacts, PointFacts } from '@haricot/types';
import type { ContextSetup } from '../definitions/context-setup';
import type { Entry } from '../definitions/entry';
import { shapeOf } from '../reflection/class-shape';
import { emittedOn } from '../reflection/metadata';
import { ClassLoader } from './class-loader';
import type { FactFinder, Inherited, KnownFacts } from './fact-finder';
import { idOf, isHaricots, nameOf } from './type-ids';

/**
 * Associates the classes that facts mention with the classes that exist at run time. Beans without facts and look-
 * ups by class depend on that. It loads a module only where that can make a difference.
 */
export class MentionedClasses {
  /** Maps a type id to its declaration, and to the facts of the first class whose file mentions it. */
  private readonly mentions = new Map<string, { declaration: DeclarationFacts; known: KnownFacts }>();
  private readonly noted = new WeakSet<object>();
  private readonly untried = new Set<string>();
  private readonly events = new Set<string>();
  private readonly loader: ClassLoader;

  constructor(
    private readonly finder: FactFinder,
    private readonly setup: ContextSetup,
  ) {
    this.loader = new ClassLoader(setup);
  }

  declarationOf(id: string): DeclarationFacts | undefined {
    return this.mentions.get(id)?.declaration;
  }

  /** Records the declarations and event types that a class's facts mention. */
  note({ type, known }: Inherited): void {
    if (this.noted.has(type)) return;
    this.noted.add(type);
    const { declarations } = known.file;
    if (declarations.some(({ isClass }) => isClass)) this.associateEmitted(type, known);
    for (const { method } of shapeOf(type).listeners) {
      const event = known.facts.methods?.[method.name as string]?.parameters?.[0];
      if (event) this.events.add(idOf(event.type));
    }
    if (this.noted.has(known.file)) return;
    this.noted.add(known.file);
    declarations.forEach((declaration) => {
      if (this.mentions.has(declaration.id)) return;
      this.mentions.set(declaration.id, { declaration, known });
      if (declaration.isClass) this.untried.add(declaration.id);
    });
  }

  *load(id: string): Task<AbstractClass | undefined> {
    const { declaration, known } = this.mentions.get(id) ?? {};
    if (this.untried.delete(id) && declaration?.from && !this.finder.classOf(id)) {
      const type = yield* this.loader.load(declaration.from, known!);
      if (type) this.finder.associate(id, type);
    }
    return this.finder.classOf(id);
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
        if (isClassLike(each) && !this.finder.classOf(id) && each.name === nameOf(id) && each !== Object)
          this.finder.associate(id, each);
      });
    };
    associate(facts.parameters, emittedOn('paramtypes', type));
    for (const [name, point] of Object.entries(facts.fields ?? {}))
      associate([point], [emittedOn('type', type, { name, isStatic: false })]);
    for (const [name, { parameters }] of Object.entries(facts.methods ?? {}))
      associate(parameters, emittedOn('paramtypes', type, { name, isStatic: false }));
  }
}
