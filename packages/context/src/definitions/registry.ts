import { HaricotError, type ErrorCode } from '@haricot/core-io';
import type { AbstractClass, Key, SkippedFile } from '@haricot/scan';
import { isClassLike, lineageOf } from '@haricot/scan/internal';
import type { BeanDefinition } from './bean-definition';
import { hasAnyMethod } from './callbacks';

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

export interface Entry {
  /** Unique in its registry, and small. */
  readonly id: number;
  readonly name: string;
  readonly definition: BeanDefinition;
  /** Default names may repeat; a name that the user chose may not. */
  readonly isExplicit: boolean;
  /** The file that a scan found it in. */
  readonly scannedFile: string | undefined;
}

/** A bean that was seen and is not there, kept to explain its absence. */
export interface LeftOut extends Omit<Entry, 'id' | 'isExplicit'> {
  /** Completes "X would match, but …". */
  readonly reason: string;
  readonly fix: string;
  /** Whether a scan's filter removed it. */
  readonly isFiltered?: boolean;
}

const NONE: readonly Entry[] = [];

export class Registry implements BeanDefinitionRegistry {
  readonly entries = new Map<BeanDefinition, Entry>();
  readonly byName = new Map<string, Entry[]>();
  /** The names that several entries have had. */
  readonly sharedNames = new Set<string>();
  /** From `registerAlias`: the alias, and the name that it stands for. */
  readonly aliases = new Map<string, string>();
  /** The entries whose annotations have not been followed yet. */
  readonly unread: Entry[] = [];
  readonly leftOut: LeftOut[] = [];
  readonly skipped: SkippedFile[] = [];
  /** Faults of the registrations themselves, for the report. */
  readonly faults: { code: ErrorCode; message: string; name: string }[] = [];
  isFrozen = false;
  /** Changes whenever a plan would. */
  version = 0;
  private nextId = 0;

  constructor(private readonly parent?: Registry) {}

  add(name: string, definition: BeanDefinition, isExplicit: boolean, scannedFile?: string): Entry {
    this.change(`register "${name}"`);
    const entry = { id: this.nextId++, name, definition, isExplicit, scannedFile };
    this.entries.set(definition, entry);
    if (definition.isInner) return entry;
    this.unread.push(entry);
    this.addName(name, entry);
    for (const alias of definition.aliases ?? []) this.addName(alias, entry);
    return entry;
  }

  remove(entry: Entry): void {
    this.change(`remove "${entry.name}"`);
    this.entries.delete(entry.definition);
    for (const name of [entry.name, ...(entry.definition.aliases ?? [])]) {
      const others = this.byName.get(name)?.filter((other) => other !== entry) ?? [];
      if (others.length > 0) this.byName.set(name, others);
      else this.byName.delete(name);
    }
  }

  /** The entries that answer to a name or an alias. */
  named(name: string): readonly Entry[] {
    let target: string | undefined = name;
    // The bound ends a circle of aliases.
    for (let hops = 0; target !== undefined && hops <= this.aliases.size; hops++) {
      const entries = this.byName.get(target);
      if (entries) return entries;
      target = this.aliases.get(target);
    }
    return NONE;
  }

  /** The entries whose declared class has one of these methods. */
  withMethod(names: readonly string[]): Entry[] {
    const found: Entry[] = [];
    for (const entry of this.entries.values()) {
      if (!entry.definition.isInner && hasAnyMethod(entry.definition.type, names)) found.push(entry);
    }
    return found;
  }

  withAncestors(): Entry[] {
    return [...this.entries.values(), ...(this.parent?.withAncestors() ?? [])];
  }

  namesOf(entry: Entry): string[] {
    const added = [...this.aliases.keys()].filter((alias) => this.named(alias).includes(entry));
    return [...new Set([entry.name, ...(entry.definition.aliases ?? []), ...added])];
  }

  change(action: string): void {
    if (this.isFrozen) {
      throw new HaricotError(
        'ILLEGAL_STATE',
        `Cannot ${action}: the context has made its plan. Do it before refresh(), in a factory post-processor, or in a child context.`,
      );
    }
    this.version++;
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
    this.add(name, { ...definition }, true);
  }

  removeBeanDefinition(name: string): void {
    this.remove(this.only(name));
  }

  getBeanDefinition(name: string): BeanDefinition {
    return this.only(name).definition;
  }

  registerAlias(name: string, alias: string): void {
    this.change(`register the alias "${alias}"`);
    const earlier = this.aliases.get(alias) ?? name;
    if (earlier !== name) {
      const message = `the alias "${alias}" stands for both "${earlier}" and "${name}"\nRemove one of them.`;
      this.faults.push({ code: 'DUPLICATE_BEAN', message, name });
    }
    if (alias !== name) this.aliases.set(alias, name);
  }

  containsBeanDefinition(name: string): boolean {
    return this.byName.get(name)?.some((entry) => entry.name === name) ?? false;
  }

  getBeanDefinitionNames(): string[] {
    return [...this.entries.values()].flatMap((entry) => (entry.definition.isInner ? [] : entry.name));
  }

  getBeanDefinitionCount(): number {
    return this.getBeanDefinitionNames().length;
  }

  private addName(name: string, entry: Entry): void {
    const entries = this.byName.get(name);
    if (!entries) this.byName.set(name, [entry]);
    else if (entries.at(-1) !== entry) {
      entries.push(entry);
      this.sharedNames.add(name);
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

type Described = Pick<Entry, 'name' | 'definition'> & { readonly isExplicit?: boolean };

/** What messages call a bean: `Checkout`, `Pool "replica"` or `Config.pool()`. */
export function labelOf({ name, definition: { type, method, factory }, isExplicit }: Described): string {
  if (method) return `${method.declaringClass.name}.${String(method.name)}()`;
  if (!type?.name) return `"${name}"`;
  return isExplicit || factory ? `${type.name} "${name}"` : type.name;
}

/** All that a bean would answer to, for one that is in no plan. */
export function keysOf({ name, definition }: Described): Key[] {
  const product = (definition.type as { objectType?: Key } | undefined)?.objectType;
  const own = [definition.type, product, ...(definition.provides ?? [])].filter((key) => key !== undefined);
  return [
    name,
    ...(definition.aliases ?? []),
    ...own.flatMap((key): Key[] => (isClassLike(key) ? lineageOf(key) : [key])),
  ];
}

export function sourceOf({ definition }: Described): string | undefined {
  return definition.source?.toString();
}

/** A line about a bean, with its place in the code at the end. */
export function cite(bean: Described, text = labelOf(bean)): string {
  const source = sourceOf(bean);
  return source === undefined ? text : `${text}      ${source}`;
}

/** The class whose conditions, imports and `@Bean` methods count. */
export function annotatedClassOf({ type, factory, isSupplied }: BeanDefinition): AbstractClass | undefined {
  return factory && !isSupplied ? undefined : type;
}

export function constructedClassOf({ type, factory }: BeanDefinition): AbstractClass | undefined {
  return factory ? undefined : type;
}
