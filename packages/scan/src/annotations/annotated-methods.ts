import { classOfInstance, isUseOf, type AnnotationType } from './annotation';
import { lineageOf, usesOn } from './records';

/** One use of an annotation on a method of an object. */
export interface AnnotatedMethod<Options> {
  readonly name: string | symbol;
  /** The options that the annotation was given, or `{}` if it was given none. */
  readonly options: Options;
  /** Calls the method on the object. */
  readonly call: (...args: unknown[]) => unknown;
}

/** Finds an object's methods that have an annotation. An inherited use counts unless the override has its own. */
export function findAnnotatedMethods<Options>(
  bean: object,
  annotation: AnnotationType<Options>,
): AnnotatedMethod<Options>[] {
  const found: AnnotatedMethod<Options>[] = [];
  for (const type of lineageOf(classOfInstance(bean))) {
    const overridden = new Set(found.map(({ name }) => name));
    for (const use of usesOn(type)) {
      const { member } = use;
      if (member?.place !== 'method' || member.isStatic) continue;
      if (overridden.has(member.name!) || !isUseOf(use, annotation)) continue;
      const method = (): unknown => member.access?.get?.(bean) ?? Reflect.get(bean, member.name!);
      const call = (...args: unknown[]): unknown => Reflect.apply(method() as () => unknown, bean, args);
      found.push({ name: member.name!, options: use.options ?? ({} as Options), call });
    }
  }
  return found;
}
