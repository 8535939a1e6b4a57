// What the resolver learns of a file, as plain JSON. Stamps store it, so a change needs a new stamp version.

/**
 * A type: its id or, with type arguments, `[id, ...arguments]`. Omitted arguments are filled in from their defaults,
 * and an alias of a named type is that type. An id is one of these:
 *
 * - `shop:src/pay/gateway#Gateway`: a package, a file in it without its extension, and a declaration in that.
 *   A member of a namespace or an enum follows that after a dot.
 *   A declaration file's path ends in `.d`, and lacks the leading folders that only a build gives it, so that
 *   `dist/esm/pay/gateway.d.ts` is `shop:pay/gateway.d#Gateway`. Node's modules are in the package `node`.
 * - `global#Date`, `global#Array` (also for `T[]`), `global#ReadonlyArray`, `global#Map`, `global#Promise`.
 * - A keyword such as `string`, `undefined` or `void`, or a literal in quotes after `=`, such as `="dev"` or `=1`.
 * - `|` for a union and `&` for an intersection, whose members are its arguments, sorted.
 * - `*` for `any` and `unknown`.
 * - `$0`, `$1` and so on for the type parameters of the class that the facts are about.
 * - `~` and a text for an argument that is an omitted default with no name. It equals itself, and may equal others.
 * - `?` for whatever the resolver cannot name.
 */
export type Type = string | readonly [string, ...Type[]];

/** The line and the column, from 1, and the file from its package's root if it is not the facts' own `source`. */
export type SourceLocation = readonly [line: number, column: number, file?: string];

/** A parameter or a field. */
export interface PointFacts {
  /** Without `| undefined`. `?` also where no type is written. */
  readonly type: Type;
  /**
   * The type as it is written, without `| undefined`, and then each last type argument or element type in turn:
   * `['Provider<Rule[]>', 'Rule[]', 'Rule']`. It ends where an alias or a type parameter hides the rest, and is
   * absent where no type is written.
   */
  readonly text?: readonly string[];
  /** Of its name. */
  readonly at: SourceLocation;
  /** By `?` or `| undefined`. */
  readonly isOptional?: true;
  readonly hasDefault?: true;
  readonly isRest?: true;
  /**
   * The primitive or the list of primitives that it holds, where `type` does not say so itself: for an alias of
   * a primitive, an enum, a union of literals, or an initial value such as `80` where no type is written.
   */
  readonly primitive?: Type;
  /** Why a name in it could not be followed, such as a package with no types. A sentence, with its fix. */
  readonly problem?: string;
}

/** What an object of some type is. */
export interface KindFacts {
  /** The type itself, and then all that it extends or implements, through any depth. Empty if it has no name. */
  readonly is: readonly Type[];
  /** Why it may be more than that, such as a mixin that could not be read. It completes "It cannot be told, since …". */
  readonly doubt?: string;
}

export interface MethodFacts {
  readonly at: SourceLocation;
  readonly parameters: readonly PointFacts[];
  /**
   * Its written return type, less `Promise`, `null` and `undefined`. With none written: the class that it plainly
   * constructs; or nothing, with no `doubt` if it returns only literals.
   */
  readonly returns: KindFacts;
}

/** A class with a decorator on itself, a member or a parameter. Members include those of base classes in source files. */
export interface ClassFacts extends KindFacts {
  /** As it is declared, or `default`. */
  readonly name: string;
  readonly at: SourceLocation;
  /** What it and its base classes name after `implements`. */
  readonly implements?: readonly Type[];
  /** Of the nearest constructor, also an inherited one. Absent where that cannot be read. */
  readonly parameters?: readonly PointFacts[];
  /** The decorated fields, accessors and setters, by name; a private one with its `#`. */
  readonly fields?: Readonly<Record<string, PointFacts>>;
  /** The methods with a decorator on themselves or a parameter, static ones too. */
  readonly methods?: Readonly<Record<string, MethodFacts>>;
  /**
   * The written types of its undecorated public fields that hold data: a primitive, a `Date`, a `URL`, a class
   * named `Resource`, or a list of one. Each is reduced as {@link PointFacts.primitive} is.
   */
  readonly data?: Readonly<Record<string, Type>>;
  /** Its methods named `set…` whose first parameter is a primitive, with that primitive. */
  readonly setters?: Readonly<Record<string, Type>>;
}

/** A declaration that a point of the file mentions at any depth, or that a decorated method returns. */
export interface DeclarationFacts {
  readonly id: string;
  /** The names of its required methods, inherited ones too, twelve at most: a class without them cannot be one. */
  readonly methods?: readonly string[];
  readonly isClass?: true;
  /** Of a class that can be imported: where it is, and the members that lead to it from that module's exports. */
  readonly from?: ModuleRef & { readonly names: readonly string[] };
}

/** A file of the same package, from its root: the source, or in a stamp its output. Or what an import names. */
export type ModuleRef =
  { readonly file: string } | { readonly specifier: string; readonly importer?: string };

export interface FileFacts {
  /** The source file, from its package's root, with `/`. */
  readonly source: string;
  /** At any depth: also those in a function or a namespace. Names may repeat. */
  readonly classes: readonly ClassFacts[];
  /** A list, since V8 is slow to parse many objects that each have keys of their own. */
  readonly declarations: readonly DeclarationFacts[];
}
