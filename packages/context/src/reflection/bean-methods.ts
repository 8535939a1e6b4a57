import type { AbstractClass, AnnotationType } from '@haricot/scan';
import { isUseOf, usesOn, type Member, type Use } from '@haricot/scan/internal';
import { Bean, type BeanOptions } from '../decorators/configuration';
import type { BeanDefinition, BeanMethod } from '../definitions/bean-definition';
import { callMethod } from '../support/members';
import { emittedOn, holderOf, isSpecificClass } from './metadata';

/** A `@Bean` method, as its class describes it. */
export interface BeanMethodShape extends BeanMethod, Pick<BeanDefinition, 'factory' | 'source'> {
  readonly options: BeanOptions;
  readonly returnType: AbstractClass | undefined;
  /** The object on which `factory` finds the method by name. A `#private` method has none. */
  readonly holder: object | undefined;
}

interface MarkedMethod<Options> {
  readonly owner: AbstractClass;
  readonly member: Member;
  readonly marker: Use<Options>;
  /** All the annotations on the method. */
  readonly uses: readonly Use[];
}

/** Finds the methods in a lineage that have an annotation. An annotated override replaces its base method. */
export function methodsWith<Options>(
  annotation: AnnotationType<Options>,
  lineage: readonly AbstractClass[],
): MarkedMethod<Options>[] {
  const found = new Map<unknown, MarkedMethod<Options>>();
  for (const owner of lineage) {
    for (const marker of usesOn(owner)) {
      if (!isUseOf(marker, annotation) || found.has(marker.member!.name)) continue;
      const member = marker.member!;
      const uses = usesOn(owner).filter(
        (use) => use.member?.place === 'method' && use.member.name === member.name,
      );
      found.set(member.name, { owner, member, marker, uses });
    }
  }
  return [...found.values()];
}

export function beanMethodsOf(lineage: readonly AbstractClass[]): BeanMethodShape[] {
  const type = lineage[0]!;
  return methodsWith(Bean, lineage).map(({ owner, member, marker, uses }) => {
    const { isStatic, access } = member;
    const name = member.name!;
    const given = marker.options ?? {};
    const holder = holderOf(type, member) as Record<string | symbol, (...args: unknown[]) => unknown>;
    const emitted = emittedOn('returntype', owner, member);
    return {
      declaringClass: owner,
      holderClass: type,
      name,
      isStatic,
      uses,
      options: (typeof given === 'string' || Array.isArray(given) ? { name: given } : given) as BeanOptions,
      returnType: isSpecificClass(emitted) ? emitted : undefined,
      source: marker.site,
      holder: access ? undefined : holder,
      // This calls the prototype's method, because a @Configuration instance's own method asks the container.
      factory(this: unknown, ...args: unknown[]): unknown {
        const self = isStatic ? type : this;
        return access ? callMethod(self, member, args) : holder[name]!.apply(self, args);
      },
    };
  });
}
