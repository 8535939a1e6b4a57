import { partsOf, plainName, type Part } from '../names/scope';
import type { ClassDeclaration } from '../outlines/outline';
import { atTop, isNamed, keyOf, type Meaning } from './meaning';
import { siteOf, type Site } from './site';
import type { Types } from './types';

/** What an object of some type is, and why it may be more. */
export interface Kind {
  readonly is: readonly Meaning[];
  readonly doubt?: string;
}

/** A class in a chain of base classes. */
export interface Ancestor extends Part<ClassDeclaration> {
  readonly site: Site;
}

const MOST_SUPERTYPES = 1000;

/** The type itself, and all that it extends or implements. */
export function kindOf(type: Meaning, types: Types): Kind {
  const found = new Map<string, Meaning>();
  let doubt: string | undefined;
  const queue = [{ meaning: type, heirs: [] as string[] }];
  for (const { meaning: written, heirs } of queue) {
    const meaning = atTop(written);
    const key = keyOf(meaning);
    // One mixin gives many classes, and one alias may be applied to itself.
    const mayRecur = types.values.isMixedIn(meaning) || meaning.body !== undefined;
    if (!mayRecur && isNamed(meaning) && heirs.includes(meaning.id))
      doubt ??= `${plainName(meaning.id)} extends itself`;
    else if (queue.length > MOST_SUPERTYPES) doubt ??= 'it has too many supertypes to follow';
    else if (mayRecur || !found.has(key)) {
      if (!/^[?*|&$~]/.test(meaning.id)) found.set(key, meaning);
      else if (!meaning.intersection) doubt ??= doubtAbout(meaning, heirs.at(-1));
      const line = isNamed(meaning) ? [...heirs, meaning.id] : heirs;
      for (const parent of parentsOf(meaning, types)) queue.push({ meaning: parent, heirs: line });
    }
  }
  return { is: [...found.values()], doubt };
}

function doubtAbout({ id, how, failure, union }: Meaning, heir: string | undefined): string | undefined {
  if (failure) return failure.reason;
  if (id === '?' && how !== 'computed' && !union) return undefined;
  if (heir) return id === '*' ? undefined : `${plainName(heir)} has a supertype that is computed`;
  return `its type is ${union ? 'a union' : id === '*' ? 'any or unknown' : 'computed'}`;
}

function parentsOf(meaning: Meaning, types: Types): readonly Meaning[] {
  if (meaning.intersection) return meaning.intersection;
  const { body } = meaning;
  if (body) return body.intersection ?? (isNamed(atTop(body)) ? [body] : []);
  return partsOf(meaning.entity, 'class', 'interface').flatMap((part) => {
    const { declaration } = part;
    const site = siteOf(part, meaning);
    const isClass = declaration.kind === 'class';
    return [
      ...(isClass && declaration.base ? types.values.instancesOf(declaration.base, site) : []),
      ...(isClass ? declaration.implements : declaration.extends).map((each) => types.meaningOf(each, site)),
    ];
  });
}

/** The class and its base classes, nearest first. It is not whole if a base class could not be read. */
export function ancestryOf(type: Meaning, types: Types): { ancestors: Ancestor[]; isWhole: boolean } {
  const ancestors: Ancestor[] = [];
  let meaning: Meaning | undefined = type;
  while (meaning && ancestors.length < MOST_SUPERTYPES) {
    const part: Part<ClassDeclaration> | undefined = partsOf(meaning.entity, 'class')[0];
    // A global class, such as Error.
    if (!part) return { ancestors, isWhole: true };
    if (ancestors.some((each) => each.declaration === part.declaration && each.scope === part.scope)) break;
    const site = siteOf(part, meaning);
    ancestors.push({ ...part, site });
    if (!part.declaration.base) return { ancestors, isWhole: true };
    meaning = types.values.instancesOf(part.declaration.base, site).find((each) => each.isConstructed);
  }
  return { ancestors, isWhole: false };
}
