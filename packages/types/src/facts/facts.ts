// What the resolver learns of a file, as plain JSON. Stamps store it, so any change but a new optional member needs
// a new stamp version.

/**
 * A type: its id or, with type arguments, `[id, ...arguments]`. Omitted arguments are filled in from their defaults,
 * and an alias of a named type is that type. An id is one of these:
 *
 * - `shop:src/pay/gateway#Gateway`: a package, a file in it without its extension, and a declaration in that.
 *   A member of a namespace or an enum follows that after a dot.
 *   A declaration file's path ends in `.d`, and is shortened, so that `dist/esm/pay/gateway.d.ts` is spelled
 *   `shop:pay/gateway.d#Gateway`. Its {@link Identity} says what is meant. Node's modules are in the package `node`.
 * - `global#Date`, `global#Array` (also for `T[]`), `global#ReadonlyArray`, `global#Map`, `global#Promise`.
 * - A keyword such as `string`, `undefined` or `void`, or a literal in quotes after `=`, such as `="dev"` or `=1`.
 * - `|` for a union and `&` for an intersection, whose members are its arguments, sorted.
 * - `*` for `any` and `unknown`.
 * - `$0`, `$1` and so on for the type parameters of the class that the facts are about.
 * - `~` and a text for an argument that is an omitted default with no name. It equals itself, and may equal others.
 * - `?` for whatever the resolver cannot name.
 */
export type Type = string | readonly [string, ...Type[]];

/**
 * A {@link Type} that keeps the names of aliases and the formulas of computed types. It has these ids too:
 *
 * - `@` for an alias. Its arguments are spellings of one type: first what it is outside of type arguments, then further
 *   aliases, and last what it stands for.
 * - `~typeof`, with the id of a value, or of a module as `shop:src/schema#*`, and then the names of members as literals.
 * - `~ReturnType` and the like for a utility type that may give any type, and `~|` for a union that cannot be reduced.
 * - `{}` as a spelling of that type argument, since TypeScript has only one such type. It still stands for `?`.
 */
export type NamedType = Type;

/** What a package says of one of its declarations, by which another build or version of it recognises that. */
export interface Identity {
  readonly version?: string;
  /** The file of the main entry point, in the declaration's own format, from the package's root. */
  readonly entry?: string;
  /** The declaration's file without its extension, from the folder of `entry`, which no `outDir` changes. */
  readonly place: string;
  /** The subpaths and names under which entry points export it, such as `./rules#Rule`. */
  readonly names: readonly string[];
  /** The package's other declaration files that declare its name, spelled as in ids. It is absent if not known. */
  readonly namesakes?: readonly string[];
}

/** The identities behind the ids of one file. */
export type Identities = Readonly<Record<string, Identity>>;

/** A line and a column, counted from 1. A file other than the facts' own `source` is named from its package's root. */
export type SourceLocation = readonly [line: number, column: number, file?: string];

/** The facts of an injection point: a parameter or a field. */
export interface PointFacts {
  /** The type without `| undefined`. It is `?` if no type is written. */
  readonly type: Type;
  /** The same type, if it has more to tell in this form. */
  readonly named?: NamedType;
  /**
   * The type as it is written, without `| undefined`, and then each last type argument or element type in turn:
   * `['Provider<Rule[]>', 'Rule[]', 'Rule']`. It ends where an alias or a type parameter hides the rest, and is
   * absent where no type is written.
   */
  readonly text?: readonly string[];
  /** Where the name of the parameter or field stands. */
  readonly at: SourceLocation;
  /** Set if the point is written with `?` or `| undefined`. */
  readonly isOptional?: true;
  readonly hasDefault?: true;
  readonly isRest?: true;
  /**
   * The primitive or the list of primitives that it holds, where `type` does not say so itself: for an alias of
   * a primitive, an enum, a union of literals, or an initial value such as `80` where no type is written.
   */
  readonly primitive?: Type;
  /** Why a name in the type could not be resolved, such as a package with no types. It is a sentence and a fix. */
  readonly problem?: string;
}

/** The types that an object can be assigned to. */
export interface KindFacts {
  /** The type itself, and then all that it extends or implements, through any depth. Empty if it has no name. */
  readonly is: readonly Type[];
  /** The same list, if its type arguments have more to tell in this form. */
  readonly named?: readonly NamedType[];
  /** The `@` of each type in the list that is written as an alias, unless that is known to be a mere shape. */
  readonly aliases?: readonly NamedType[];
  /** Why `is` may be incomplete, such as a mixin that could not be read. It completes "It cannot be told, since …". */
  readonly doubt?: string;
  /** The globals in `is` whose supertypes, which can only be other globals, were not read. */
  readonly unread?: readonly string[];
  /** For a `FactoryBean<T>`, the types of its product, if there is more to them than `T`. */
  readonly product?: KindFacts;
}

export interface MethodFacts {
  readonly at: SourceLocation;
  readonly parameters: readonly PointFacts[];
  /**
   * The written return type, without `Promise`, `null` and `undefined`. If none is written, this is the class that the
   * method plainly constructs. Otherwise it is empty, and has a `doubt` unless the method returns only literals.
   */
  readonly returns: KindFacts;
}

/** A class with a decorator on itself, a member or a parameter. Members include those of base classes in source files. */
export interface ClassFacts extends KindFacts {
  /** The name that the class is declared with, or `default`. */
  readonly name: string;
  readonly at: SourceLocation;
  /** The types that the class and its base classes name after `implements`. */
  readonly implements?: readonly Type[];
  /** The parameters of the nearest constructor, own or inherited. They are absent if it cannot be read. */
  readonly parameters?: readonly PointFacts[];
  /** The decorated fields, accessors and setters, by name; a private one with its `#`. */
  readonly fields?: Readonly<Record<string, PointFacts>>;
  /** The methods with a decorator on themselves or a parameter, static ones too, and `onApplicationEvent`. */
  readonly methods?: Readonly<Record<string, MethodFacts>>;
  /**
   * The written types of its undecorated public fields that hold data: a primitive, a `Date`, a `URL`, a class
   * named `Resource`, or a list of one. Each is reduced as {@link PointFacts.primitive} is.
   */
  readonly data?: Readonly<Record<string, Type>>;
  /** The types of its fields, written out. Only a class that may be a `@ConfigurationProperties` class has them. */
  readonly settings?: Readonly<Record<string, SettingFacts>>;
  /** Its methods named `set…` whose first parameter is a primitive, with that primitive. */
  readonly setters?: Readonly<Record<string, Type>>;
}

/** The type of a setting, or of a list or a group of them. It is empty for a type that takes text as it is. */
export interface SettingFacts {
  /** The type of one value or a list of values, as in {@link ClassFacts.data}. */
  readonly value?: Type;
  /** The type of the items of any other list. */
  readonly item?: SettingFacts;
  readonly fields?: Readonly<Record<string, SettingFacts>>;
  /** The type of all other keys, as in a `Record` or a `Map`. */
  readonly rest?: SettingFacts;
  readonly collection?: 'Map' | 'Set';
  /** Set if the type, or a part of it that `fields` lacks, cannot be followed. A recursive type is cut off in this way. */
  readonly isUnknown?: true;
}

/** A class, an interface, an alias or an enum that the facts of a file mention. */
export interface DeclarationFacts {
  readonly id: string;
  /** The names of up to twelve required methods, own or inherited. A class that lacks one cannot be of this type. */
  readonly methods?: readonly string[];
  /** If it has no required methods, these are the names of up to twelve required properties, own or inherited. */
  readonly properties?: readonly string[];
  /**
   * The ids of all its supertypes. They are given only if it occurs as a type argument in a point or in an `is`.
   * The element of a list in a point does not count as one.
   */
  readonly extends?: readonly string[];
  /**
   * The constraint of each type parameter, or `*` for one that has none. It is absent if none has one. Here `$0`, `$1`
   * and so on are this declaration's own type parameters.
   */
  readonly bounds?: readonly Type[];
  readonly isClass?: true;
  /** How to import a class: its module, and the member names that lead to the class from the module's exports. */
  readonly from?: ModuleRef & { readonly names: readonly string[] };
}

/** A module is either an import's specifier or a file from the package's root. In a stamp, that file is the output. */
export type ModuleRef =
  { readonly file: string } | { readonly specifier: string; readonly importer?: string };

export interface FileFacts {
  /** The source file, from its package's root, with `/`. */
  readonly source: string;
  /** The decorated classes, including those inside a function or a namespace. Their names may repeat. */
  readonly classes: readonly ClassFacts[];
  /**
   * What a point of the file mentions at any depth, or a decorated method returns. This is a list and not a record,
   * since V8 is slow to parse many objects that each have keys of their own.
   */
  readonly declarations: readonly DeclarationFacts[];
  /**
   * Further declarations, which no stamp binds or loads: the type arguments in each `is`, the classes in it other than
   * a decorated class and its base classes, and what only an undecorated `onApplicationEvent` mentions.
   */
  readonly related?: readonly DeclarationFacts[];
}
