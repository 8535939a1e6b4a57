import { HaricotError } from '@haricot/core-io';
import { CallSite } from './call-site';
import { finalClasses, records } from './process-state';
import {
  classOfPrototype,
  COMPONENT,
  originalsOf,
  ownSiteOf,
  record,
  usesOn,
  type AbstractClass,
  type ElementKind,
  type Member,
  type Use,
} from './records';

/** A decorator for a member or a parameter, in the legacy and the standard mode alike. */
export interface MemberDecorator {
  (target: object, member: string | symbol | undefined, detail?: PropertyDescriptor | number): void;
  (value: unknown, context: ClassMemberDecoratorContext): void;
}

/** A decorator for a class, a member or a parameter, in the legacy and the standard mode alike. */
export interface Decorator extends MemberDecorator {
  (type: AbstractClass, context?: ClassDecoratorContext): void;
}

/** What {@link findAnnotation} and filters take: a decorator that Haricot or {@link createAnnotation} made. */
export interface AnnotationType<Options = unknown> {
  readonly annotationName: string;
  /** This member is never set. It only carries the type of the options. */
  readonly optionsType?: Options;
}

/** A decorator with options. It may stand without parentheses unless an option is required. */
export type Annotation<Options = object> = AnnotationType<Options> &
  (Record<never, never> extends Options
    ? Decorator & ((options?: Options) => Decorator)
    : (options: Options) => Decorator);

/** An annotation with its options, as it is used on a class or as a meta-annotation. */
interface Applied {
  readonly spec: AnnotationSpec;
  readonly options: unknown;
}

/** Describes an annotation to {@link defineAnnotation}. */
interface AnnotationSpec {
  readonly name: string;
  /** Built-in annotations have the same id in every copy of Haricot. */
  readonly id?: symbol;
  readonly places?: readonly ElementKind[];
  readonly metas?: readonly Applied[];
  /** Makes the options from the arguments. Default: the first argument. */
  readonly parse?: (...args: never[]) => unknown;
  /** An example of the argument, for the error message. It is set only if the argument is required. */
  readonly needs?: string;
  /** Whether the annotation's argument may be a class, so that `@Name(Db)` is not taken for `@Name` on `Db`. */
  readonly takesClass?: boolean;
  /** Whether to record the line of the annotated member, so that reports can cite it. */
  readonly cited?: boolean;
}

/** The class or member that a decorator is applied to. */
interface DecoratorTarget {
  readonly owner: object;
  readonly member: Member | undefined;
}

type Marked = { [APPLIED]?: Applied };

const APPLIED = Symbol.for('haricot.annotation');

/** A call site needs enough frames for the compiler's three helpers and a few of the user's wrappers. */
const SITE_DEPTH = 10;

/** The one implementation of every decorator. `T` is the signature that its users see. */
export function defineAnnotation<T>(partial: AnnotationSpec): T {
  const spec = { id: Symbol.for(`haricot.${partial.name}`), ...partial };
  const bare: Applied = { spec, options: undefined };

  function annotation(...args: unknown[]): unknown {
    const isBare = isApplication(args, spec);
    if (spec.needs && (isBare || args.length === 0)) {
      throw new HaricotError(
        'INVALID_VALUE',
        `@${spec.name} needs an argument: write @${spec.name}(${spec.needs}).`,
      );
    }
    if (isBare) {
      // This must not be a tail call: Bun would drop this frame, where the capture of the call site starts.
      apply(bare, args, annotation);
      return undefined;
    }
    const applied = { spec, options: spec.parse ? spec.parse(...(args as never[])) : args[0] };
    function decorator(...target: unknown[]): void {
      apply(applied, target, decorator);
    }
    (decorator as Marked)[APPLIED] = applied;
    return decorator;
  }
  return Object.assign(annotation, { [APPLIED]: bare, annotationName: spec.name }) as T;
}

/**
 * Makes a decorator of your own. Each meta-annotation, such as `Component` or `Scope('request')`, is
 * applied along with it. With `Component` among them it is a stereotype: scans find its classes, and
 * its argument may give what `@Component`'s does.
 */
export function createAnnotation<Options = object>(
  name: string,
  ...metaAnnotations: readonly (AnnotationType | Decorator)[]
): Annotation<Options> {
  return defineAnnotation({ name, id: Symbol(name), metas: metaAnnotations.map(appliedOf) });
}

/**
 * The options that an annotation was given on a class, on an object's class, or on one of its members: `{}` if it was given
 * none, and `undefined` if it is not there. Meta-annotations count; base classes do not.
 */
export function findAnnotation<Options>(
  classOrInstance: object,
  annotation: AnnotationType<Options>,
  member?: string | symbol,
): Options | undefined {
  const type =
    typeof classOrInstance === 'function'
      ? (classOrInstance as AbstractClass)
      : classOfInstance(classOrInstance);
  const owners = member === undefined ? [type] : [type, ...originalsOf(type)].reverse();
  const uses = owners
    .flatMap(usesOn)
    .filter((use) => use.member?.place !== 'parameter' && use.member?.name === member);
  const use = lastUse(uses, annotation);
  return use && (use.options ?? ({} as Options));
}

export function classOfInstance(instance: object): AbstractClass {
  const type = (instance.constructor ?? Object) as AbstractClass;
  return (type.prototype ? classOfPrototype(type.prototype as object) : type) as AbstractClass;
}

export function isAnnotation(value: unknown): value is AnnotationType {
  return typeof value === 'function' && APPLIED in value;
}

export function isUseOf<Options>(use: Use, annotation: AnnotationType<Options>): use is Use<Options> {
  return use.id === appliedOf(annotation).spec.id;
}

/** The last use is the outermost decorator, and a direct use comes after a meta-annotation's. */
export function lastUse<Options>(
  uses: readonly Use[],
  annotation: AnnotationType<Options>,
): Use<Options> | undefined {
  return uses.findLast((use) => isUseOf(use, annotation));
}

export function appliedOf(annotation: unknown): Applied {
  const applied = (annotation as Marked | undefined)?.[APPLIED];
  if (applied) return applied;
  throw new HaricotError(
    'INVALID_VALUE',
    `${typeof annotation === 'function' ? annotation.name || 'This function' : String(annotation)} is not an annotation. ` +
      'Pass a decorator from Haricot or from createAnnotation().',
  );
}

function isStandardContext(value: unknown): value is DecoratorContext {
  return typeof value === 'object' && value !== null && 'kind' in value && 'addInitializer' in value;
}

/** Tells `@Name` from `@Name(…)` by what the compilers pass. */
function isApplication(args: unknown[], spec: AnnotationSpec): boolean {
  if (args.length === 1) return typeof args[0] === 'function' && !spec.takesClass;
  const [target, member, detail] = args;
  if (isStandardContext(member)) return true;
  if (Object(target) !== target) return false;
  if (spec.takesClass && isListOfKeys(args)) return false;
  return typeof member === 'string' || typeof member === 'symbol' || typeof detail === 'number';
}

/**
 * Tells the keys in `@Name(Db, 'name')` from a compiler's call for a member of `Db`. A compiler passes either a
 * prototype, or a class with a third argument that is no key.
 */
function isListOfKeys([target, , ...rest]: unknown[]): boolean {
  if (typeof target !== 'function') return (target as object).constructor?.prototype !== target;
  return rest.every(
    (detail) => detail !== undefined && typeof detail !== 'number' && !('configurable' in Object(detail)),
  );
}

function apply(applied: Applied, args: unknown[], callee: (...args: never[]) => unknown): void {
  const { owner, member } = isStandardContext(args[1])
    ? standardTarget(args[0], args[1])
    : legacyTarget(args[0], args[1], args[2]);
  const use = recordWithMetas(applied, owner, member);
  // A class may have no annotation of its own, so the first one on a member tells its file.
  const isLocated = member ? records.uses.get(owner)!.some(({ site }) => site) : ownSiteOf(owner);
  if (isLocated && !(member && applied.spec.cited)) return;
  const name = member ? member.name : (owner as AbstractClass).name;
  use.site = new CallSite(callee, SITE_DEPTH, { kind: member ? 'method' : 'class', name });
  if (!member) records.unfiled.push(owner as AbstractClass);
}

function recordWithMetas(
  { spec, options }: Applied,
  owner: object,
  member: Member | undefined,
  isMeta = false,
): Use {
  const place = member?.place ?? 'class';
  if (spec.places && !spec.places.includes(place)) {
    const name = String(member?.name ?? (owner as AbstractClass).name);
    throw new HaricotError(
      'ILLEGAL_STATE',
      `@${spec.name} cannot stand on a ${place} (${name}). Put it on a ${spec.places.join(' or a ')}.`,
    );
  }
  const use = { id: spec.id!, options, member, site: undefined };
  record(owner, use, isMeta);
  if (!spec.metas) return use;
  for (const meta of spec.metas.toReversed()) {
    const applied = isStereotype(meta.spec) ? { ...meta, options: meta.options ?? options } : meta;
    recordWithMetas(applied, owner, member, true);
  }
  return use;
}

/** A stereotype hands its argument down to `@Component`, unless that has one of its own. */
function isStereotype(spec: AnnotationSpec): boolean {
  return spec.id === COMPONENT || (spec.metas?.some((meta) => isStereotype(meta.spec)) ?? false);
}

function legacyTarget(target: unknown, name: unknown, detail: unknown): DecoratorTarget {
  const isStatic = typeof target === 'function';
  const owner = isStatic ? target : (target as object).constructor;
  const key = name as Member['name'];
  // Until all of a member's decorators have run, its class still has the member as it was written.
  const written = key === undefined ? undefined : Object.getOwnPropertyDescriptor(target, key);
  const method: unknown = written?.value;
  if (typeof detail === 'number')
    return { owner, member: { place: 'parameter', name: key, isStatic, index: detail, method } };
  if (key === undefined) return { owner, member: undefined };
  const descriptor = detail as PropertyDescriptor | undefined;
  const isMethod =
    typeof descriptor?.value === 'function' ||
    (descriptor?.get !== undefined && typeof method === 'function');
  const place = isMethod ? 'method' : descriptor?.set ? 'setter' : 'field';
  return { owner, member: { place, name: key, isStatic, method } };
}

function standardTarget(value: unknown, context: DecoratorContext): DecoratorTarget {
  if (context.kind === 'class') {
    context.addInitializer(function () {
      finalClasses.set(value as object, this);
    });
    return { owner: value as object, member: undefined };
  }
  if (!context.metadata) {
    throw new HaricotError(
      'ILLEGAL_STATE',
      `The compiler gave the decorator of ${String(context.name)} no metadata object. ` +
        'Standard decorators need TypeScript 5.2 or later, or a compiler that implements Symbol.metadata.',
    );
  }
  const place = context.kind === 'method' || context.kind === 'setter' ? context.kind : 'field';
  const access = context.private ? (context.access as Member['access']) : undefined;
  return {
    owner: context.metadata,
    member: {
      place,
      name: context.name,
      isStatic: context.static,
      access,
      method: place === 'method' ? value : undefined,
    },
  };
}
