import { HaricotError } from '@haricot/core-io';
import type { SkippedFile } from '@haricot/scan';
import { NOTHING } from '../support/lists';
import type { BeanDefinition } from './bean-definition';
import { cite, type Entry, type LeftOut } from './entry';

/** A context's definitions. They can change until the plan is made. */
export interface BeanDefinitionRegistry {
  /** Adds a copy of the definition. A name that is taken is a DUPLICATE_BEAN problem at refresh. */
  registerBeanDefinition(name: string, definition: BeanDefinition): void;
  /** Throws NO_SUCH_BEAN if there is none. */
  removeBeanDefinition(name: string): void;
  /** The definition itself, which a factory post-processor may change. */
  getBeanDefinition(name: string): BeanDefinition;
  /** Gives a bean, or an alias, another name. */
  registerAlias(name: string, alias: string): void;
  /** Whether this context defines a bean of this name. Aliases do not count. */
  containsBeanDefinition(name: string): boolean;
  /** The names of this context's beans, as registered. */
  getBeanDefinitionNames(): string[];
  /** How many beans this context defines. */
  getBeanDefinitionCount(): number;
}

/** Records that one alias was given to two different names. */
export interface AliasClash {
  readonly alias: string;
  readonly names: readonly [earlier: string, later: string];
}

/** Holds a context's definitions by name, and remembers the beans and files that were left out. */
export class Registry implements BeanDefinitionRegistry {
  readonly #entries = new Map<BeanDefinition, Entry>();
  readonly #byName = new Map<string, Entry[]>();
  readonly #sharedNames = new Set<string>();
  /** Maps an alias to the place where it is written, if that is known. */
  readonly aliasSources = new Map<string, string>();
  readonly #aliases = new Map<string, string>();
  readonly #aliasClashes: AliasClash[] = [];
  readonly #leftOut: LeftOut[] = [];
  readonly #skipped: SkippedFile[] = [];
  readonly #unread: Entry[] = [];
  #isFrozen = false;
  #version = 0;
  #nextId = 0;

  constructor(private readonly parent: () => Registry | undefined) {}

  get entries(): ReadonlyMap<BeanDefinition, Entry> {
    return this.#entries;
  }

  /** Maps each alias from `registerAlias` to the name that it stands for. */
  get aliases(): ReadonlyMap<string, string> {
    return this.#aliases;
  }

  get aliasClashes(): readonly AliasClash[] {
    return this.#aliasClashes;
  }

  get leftOut(): readonly LeftOut[] {
    return this.#leftOut;
  }

  get skipped(): readonly SkippedFile[] {
    return this.#skipped;
  }

  /** The version grows with every change, which tells the plan to index the definitions again. */
  get version(): number {
    return this.#version;
  }

  add(draft: Omit<Entry, 'id'>): Entry {
    const { name, definition, isExplicit, scannedFile, isInner, completion } = draft;
    this.change('register', name);
    const entry = { id: this.#nextId++, name, definition, isExplicit, scannedFile, isInner, completion };
    this.#entries.set(definition, entry);
    if (isInner) return entry;
    this.#unread.push(entry);
    this.addName(name, entry);
    if (definition.aliases) for (const alias of definition.aliases) this.addName(alias, entry);
    return entry;
  }

  remove(entry: Entry): void {
    this.change('remove', entry.name);
    this.#entries.delete(entry.definition);
    for (const name of [entry.name, ...(entry.definition.aliases ?? [])]) {
      const others = this.directlyNamed(name).filter((other) => other !== entry);
      if (others.length > 0) this.#byName.set(name, others);
      else this.#byName.delete(name);
    }
  }

  noteLeftOut(bean: LeftOut): void {
    this.#leftOut.push(bean);
  }

  noteSkipped(file: SkippedFile): void {
    this.#skipped.push(file);
  }

  /** The entries whose annotations have not been followed yet. */
  get unread(): readonly Entry[] {
    return this.#unread;
  }

  takeUnread(): readonly Entry[] {
    return this.#unread.splice(0);
  }

  /** Returns the entries that have this name themselves or list it in `aliases`. `registerAlias` does not count. */
  directlyNamed(name: string): readonly Entry[] {
    return this.#byName.get(name) ?? NOTHING;
  }

  /** Returns the entries that a name or an alias stands for. */
  named(name: string): readonly Entry[] {
    let target: string | undefined = name;
    // The limit on hops ends the search if aliases form a cycle.
    for (let hops = 0; target !== undefined && hops <= this.#aliases.size; hops++) {
      const entries = this.#byName.get(target);
      if (entries) return entries;
      target = this.#aliases.get(target);
    }
    return NOTHING;
  }

  allNames(): string[] {
    return [...this.#byName.keys(), ...this.#aliases.keys()];
  }

  /** The names that may stand for more than one bean. */
  contestedNames(): Set<string> {
    return new Set([...this.#sharedNames, ...this.#aliases.keys()]);
  }

  namesOf(entry: Entry): string[] {
    const added = [...this.#aliases.keys()].filter((alias) => this.named(alias).includes(entry));
    return [...new Set([entry.name, ...(entry.definition.aliases ?? []), ...added])];
  }

  withAncestors(): Entry[] {
    return [...this.#entries.values(), ...(this.parent()?.withAncestors() ?? [])];
  }

  /** Announces a change that the plan must see, and throws if it is too late for one. */
  change(action: string, name?: string): void {
    if (this.#isFrozen) {
      throw new HaricotError(
        'ILLEGAL_STATE',
        `Cannot ${action}${name === undefined ? '' : ` "${name}"`}: the context has made its plan. Do it before refresh(), in a factory post-processor, or in a child context.`,
      );
    }
    this.#version++;
  }

  freeze(): void {
    this.change('make a second plan');
    this.#isFrozen = true;
  }

  registerBeanDefinition(name: string, definition: BeanDefinition): void {
    if (
      typeof name !== 'string' ||
      name === '' ||
      typeof (definition?.factory ?? definition?.type) !== 'function'
    ) {
      throw new HaricotError(
        'INVALID_VALUE',
        `Cannot register "${String(name)}": registerBeanDefinition takes a name, and a definition with a type or a factory.`,
      );
    }
    this.add({ name, definition: { ...definition }, isExplicit: true });
  }

  removeBeanDefinition(name: string): void {
    this.remove(this.only(name));
  }

  getBeanDefinition(name: string): BeanDefinition {
    return this.only(name).definition;
  }

  registerAlias(name: string, alias: string): void {
    this.change('register the alias', alias);
    const earlier = this.#aliases.get(alias) ?? name;
    if (earlier !== name) this.#aliasClashes.push({ alias, names: [earlier, name] });
    if (alias !== name) this.#aliases.set(alias, name);
  }

  containsBeanDefinition(name: string): boolean {
    return this.directlyNamed(name).some((entry) => entry.name === name);
  }

  getBeanDefinitionNames(): string[] {
    return [...this.#entries.values()].flatMap((entry) => (entry.isInner ? [] : entry.name));
  }

  getBeanDefinitionCount(): number {
    return this.getBeanDefinitionNames().length;
  }

  private addName(name: string, entry: Entry): void {
    const entries = this.#byName.get(name);
    if (!entries) this.#byName.set(name, [entry]);
    else if (entries.at(-1) !== entry) {
      entries.push(entry);
      this.#sharedNames.add(name);
    }
  }

  private only(name: string): Entry {
    const [entry, other] = this.named(name);
    if (!entry) throw new HaricotError('NO_SUCH_BEAN', `No bean is defined as "${name}".`);
    if (!other) return entry;
    throw new HaricotError(
      'AMBIGUOUS_BEAN',
      `Several beans are named "${name}":\n${cite(entry)}\n${cite(other)}\nGive one of them another name.`,
    );
  }
}
