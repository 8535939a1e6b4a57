import type { AbstractClass } from '@haricot/scan';
import { siteOf } from '@haricot/scan/internal';
import type { Entry } from '../definitions/entry';
import { draftProblem, type ProblemDraft } from '../plan/problems';
import { NOT_EMITTED } from '../reflection/metadata';

const IF_MUTUAL = 'If the two constructors need each other, wrap that in lazy() or provider().';

export function undefinedKey(): ProblemDraft {
  return draftProblem(
    'UNKNOWN_TYPE',
    'the key is undefined',
    'Two files import each other, so the class did not exist yet when the decorator ran.',
    'Write forwardRef(() => TheClass) in its place.',
    IF_MUTUAL,
  );
}

const ENABLE_TYPES =
  'Put @EnableTypeInjection on the class that you give to the context, and the type is injected as it is written. Or, without it:';

export function withoutTypeInjection(draft: ProblemDraft, { definition, completion }: Entry): ProblemDraft {
  const { type, method, factory } = definition;
  // No types are read for a plain function, a class with no decorator, or a bean from XML.
  const isRead = method ?? (!factory && type && siteOf(type) && !completion?.argumentsOf);
  return isRead ? { ...draft, details: () => [ENABLE_TYPES, ...draft.details()] } : draft;
}

/** Explains why a type is unknown. `keyed` shows how to write a key at this kind of injection point. */
export function unknownType(
  declared: unknown,
  owner: AbstractClass | undefined,
  keyed: (key: string) => string,
): ProblemDraft {
  const unknown = (headline: string, ...details: string[]): ProblemDraft => ({
    ...draftProblem('UNKNOWN_TYPE', headline, ...details),
    needsWrittenType: true,
  });
  if (declared === NOT_EMITTED) {
    if (owner && !siteOf(owner)) {
      const why = `${owner.name} has no decorator, so the compiler emitted no types for it.`;
      return unknown(
        'the type is unknown: there is no metadata',
        why,
        `Decorate it or, for a base class, give the subclass a constructor. Or list each parameter's key: ${keyed('First, Second')}.`,
      );
    }
    return unknown(
      'the type is unknown: there is no metadata',
      'With tsc or swc, set "experimentalDecorators" and "emitDecoratorMetadata" in tsconfig.json.',
      `tsx and esbuild never emit it. There, give each key in order, which works everywhere: ${keyed('TheClass')}.`,
    );
  }
  if (declared === undefined) {
    const why =
      'Two files import each other (an import cycle), so the class did not exist yet when the decorator ran.';
    return unknown('the type is undefined', why, `Write ${keyed('forwardRef(() => TheClass)')}.`, IF_MUTUAL);
  }
  if (declared === Array)
    return unknown('the type is an array, which does not say of what', `Write ${keyed('all(TheClass)')}.`);
  if (declared === Promise)
    return draftProblem(
      'UNKNOWN_TYPE',
      'the type is a promise',
      'Declare the type of the bean itself: the container waits for it.',
    );
  if (declared !== Object && declared !== Function) {
    const name = (declared as AbstractClass).name.toLowerCase();
    return draftProblem(
      'UNKNOWN_TYPE',
      `the type is ${name}, and no bean is chosen by that`,
      `Inject a setting with @Value('\${key}'), or a bean by its key: ${keyed('TOKEN')}.`,
    );
  }
  return unknown(
    `the type is unknown: it was compiled to ${declared === Object ? 'Object' : 'Function'}`,
    declared === Object
      ? 'It is an interface, a union, a type-only import, or a class in an import cycle.'
      : 'It is a class from a type-only import, or a function type.',
    'For a class, change "import type" to "import"; in a cycle, use forwardRef(() => TheClass).',
    `For a Provider, write ${keyed('provider(TheClass)')}.`,
    `Otherwise make an InjectionToken, list it in the bean's "provides", and write ${keyed('TOKEN')}.`,
  );
}
