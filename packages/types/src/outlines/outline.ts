// An outline is a file's declarations, imports and exports without its code, as plain JSON. It depends on that file's
// text alone, so a cache by content is never stale.

/** The version is part of the cache's key. Raise it with any change to what an outline holds. */
export const OUTLINE_VERSION = 9;

/** This method makes a class a listener with no decorator, so its parameter's type is always kept. */
export const LISTENER_METHOD = 'onApplicationEvent';

export type LineAndColumn = readonly [line: number, column: number];

/** A dotted name such as `a.b.C`. It is looked up in a scope or, if `from` is set, in that module's exports. */
export interface NameReference {
  names: string[];
  from?: string;
  /** Set by `import type` and `export type`, whose names do not exist at run time. */
  isTypeOnly?: boolean;
}

/**
 * How much is known of a type with no name. A `fresh` one (an inline object or function type) equals no other.
 * A `shape` (a tuple, a mapped type) may equal another shape. A `computed` one may turn out to be any type.
 */
export type Nameless = 'fresh' | 'shape' | 'computed';

export type TypeSyntax =
  | { kind: 'keyword'; id: string }
  | { kind: 'name'; link: NameReference; args: TypeSyntax[] }
  | { kind: 'list'; id: string; element: TypeSyntax }
  | { kind: '|' | '&'; members: TypeSyntax[] }
  | { kind: 'typeof'; value: ValueSyntax }
  | { kind: 'nameless'; how: Nameless; constructs?: TypeSyntax; body?: ObjectSyntax; isEmpty?: boolean };

/** The fields of an object type, and the type of its index signature. */
export interface ObjectSyntax {
  fields: [name: string, TypeSyntax][];
  rest?: TypeSyntax;
}

/** An expression, reduced to the parts that may lead to a class. */
export type ValueSyntax =
  | { kind: 'name'; link: NameReference; typeArgs: TypeSyntax[] }
  | { kind: 'call'; callee: ValueSyntax; typeArgs: TypeSyntax[]; args: ValueSyntax[] }
  /** A function or a class expression, which is a block of the scope where it is written. */
  | { kind: 'block'; label: string }
  /** For `new X()`, `constructs` is the `X`. */
  | { kind: 'other'; constructs?: ValueSyntax; isLiteral?: boolean };

export interface PointSyntax {
  at: LineAndColumn;
  type?: TypeSyntax;
  text?: string[];
  /** The type of a literal initial value. */
  initial?: TypeSyntax;
  isOptional?: boolean;
  hasDefault?: boolean;
  isRest?: boolean;
}

export interface MemberSyntax {
  kind: 'field' | 'setter' | 'method';
  name: string;
  at: LineAndColumn;
  isDecorated?: boolean;
  isStatic?: boolean;
  /** Whether the member is public and not static. */
  isPublic?: boolean;
  typeParameters?: string[];
  /** A method's parameters, a setter's one, or the field itself. */
  points: PointSyntax[];
  returns?: TypeSyntax;
  /** What a method with no return type plainly gives: literals, or an instance of one class. */
  gives?: 'literals' | { value: ValueSyntax; hasArguments: boolean };
}

export interface TypeDeclaration {
  name: string;
  typeParameters: { name: string; default?: TypeSyntax; constraint?: TypeSyntax }[];
}

export interface ClassDeclaration extends TypeDeclaration {
  kind: 'class';
  at: LineAndColumn;
  isAmbient?: boolean;
  isDecorated?: boolean;
  /** The dotted name of each decorator on the class itself. */
  decorators: string[][];
  base?: ValueSyntax;
  implements: TypeSyntax[];
  /**
   * The parameters of the constructor, or of each overload in an ambient class. One that only forwards to `super` is
   * left out.
   */
  constructors: PointSyntax[][];
  members: MemberSyntax[];
  methods: string[];
  properties: string[];
  /** A library's class has none, since it is seldom data. */
  body?: ObjectSyntax;
}

export type Declaration =
  | ClassDeclaration
  | (TypeDeclaration & {
      kind: 'interface';
      extends: TypeSyntax[];
      methods: string[];
      properties: string[];
      body: ObjectSyntax;
      constructs?: TypeSyntax;
    })
  | (TypeDeclaration & { kind: 'alias'; type: TypeSyntax })
  | { kind: 'enum'; name: string; primitive?: string; hasDistinctMembers: boolean }
  | { kind: 'namespace'; name: string; body: Block }
  | { kind: 'typeParameter'; name: string }
  | { kind: 'value'; name: string; value?: ValueSyntax; type?: TypeSyntax };

export interface FunctionSignature {
  typeParameters: string[];
  parameters: { name?: string; type?: TypeSyntax }[];
  returns?: TypeSyntax;
  /** The expression that the function returns, if it has only one `return`. */
  result?: ValueSyntax;
}

/** A file, a namespace, a function or a block of statements. */
export interface Block {
  /** A local block is labelled with its position, which no other block of the file has. */
  label?: string;
  /** The name in `declare module 'name'`. */
  module?: string;
  isGlobal?: boolean;
  signature?: FunctionSignature;
  declarations: Declaration[];
  blocks: Block[];
  imports?: [local: string, NameReference][];
  exports?: [exported: string, NameReference][];
  /** Each `export *`. */
  stars?: (NameReference & { from: string })[];
  /** What `export =` names. */
  assigned?: string[];
  /** The name in `export as namespace`. */
  globalName?: string;
}

export interface FileOutline {
  top: Block;
  /** Whether the file is a module. If not, it is a script, whose declarations are global. */
  isModule: boolean;
}
