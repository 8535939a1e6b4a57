// A list or an optional injection point is content with no bean, so a bean that was meant for it could be lost unseen.
import type { Type } from '@haricot/types';
import type { BeanDefinition } from '../definitions/bean-definition';
import { hasMember } from '../reflection/instance-members';
import { NOTHING } from '../support/lists';
import {
  argumentsOf,
  fileIn,
  fits,
  formsOf,
  hasAlias,
  withoutAliases,
  idOf,
  isOpen,
  isSameId,
  nameOf,
  show,
} from './type-ids';
import type { TypeCatalogue } from './type-index';

/** Whether each type argument of `actual` is the wanted one, or is known to be a subtype of that. */
export function hasNarrowerArguments(wanted: Type, actual: Type, catalogue: TypeCatalogue): boolean {
  const bounds = catalogue.declarationOf(idOf(wanted))?.bounds;
  return argumentsOf(wanted).every(
    (each, index) =>
      (bounds !== undefined && String(bounds[index]) === String(withoutAliases(each))) ||
      isSubtype(argumentsOf(actual)[index] ?? '?', each, catalogue),
  );
}

/**
 * Says how a bean that does not match a type may have been meant for it, and the fix. `isInjected` tells whether
 * the app has another use for the bean, which makes a mere likeness more probably chance.
 */
export function whyOverlooked(
  { wanted, text, omitsArguments }: { wanted: Type; text: string; omitsArguments: boolean },
  definition: BeanDefinition,
  isInjected: boolean,
  catalogue: TypeCatalogue,
): [how: string, fix: string] | undefined {
  const id = idOf(wanted);
  const { is, isRead } = catalogue.beanTypeOf(definition);
  const other = is.find((actual) => isSameId(id, idOf(actual)));
  if (other) {
    const areRelated = (each: Type, index: number): boolean => {
      const actual = argumentsOf(other)[index] ?? '?';
      return isSubtype(actual, each, catalogue) || isSubtype(each, actual, catalogue);
    };
    if (
      !omitsArguments &&
      !argumentsOf(wanted).every(areRelated) &&
      !hasNarrowerArguments(wanted, other, catalogue)
    )
      return undefined;
    const anyArguments = `${nameOf(id)}<${argumentsOf(wanted)
      .map(() => 'any')
      .join(', ')}>`;
    return [
      `is a ${show(other)}, and type arguments must be equal`,
      `If it is meant, ask for ${anyArguments}.`,
    ];
  }
  if (isRead && isInjected) return undefined;
  const namesake = is.map(idOf).find((each) => nameOf(each) === nameOf(id));
  if (namesake)
    return [
      `is the ${nameOf(id)} of ${fileIn(namesake)}, not that of ${fileIn(id)}`,
      'If it is meant, let it implement this one.',
    ];

  const { methods, properties } = catalogue.declarationOf(id) ?? {};
  const members = methods ?? properties ?? NOTHING;
  const { type } = definition;
  // A class that implements something else has its own reason for those members.
  if (!type || members.length === 0 || (isRead && (definition.method || catalogue.implementsAny(type))))
    return undefined;
  if (!members.every((name) => hasMember(type, name))) return undefined;
  // Of a component whose declaration is known, a field that only shares a method's name is too little evidence.
  if (isRead && methods?.some((name) => !(name in type.prototype))) return undefined;
  return isRead
    ? [`has its members, but does not say "implements ${text}"`, `If it is meant, add "implements ${text}".`]
    : [
        'has its members, but what it implements is not read, since it has no decorator or no stamp',
        `If it is meant, add @Component to it, or return it as a ${text} from a @Bean method.`,
      ];
}

/** Says how a bean may match after all, since its type or the wanted one is computed behind an alias. */
export function whyMayBeAlias(
  written: Type,
  definition: BeanDefinition,
  { isInjected, isFound }: { isInjected: boolean; isFound: boolean },
  catalogue: TypeCatalogue,
): [how: string, fix: string] | undefined {
  const { is, aliases } = catalogue.beanTypeOf(definition);
  const wanted = formsOf(written)[0]!;
  const byArgument = is.find(
    (actual) =>
      (hasAlias(actual) || hasAlias(wanted)) &&
      fits(wanted, actual) === undefined &&
      !(isInjected && (isData(actual) || isData(wanted))),
  );
  // If an alias has a known supertype, that is what it stands for.
  const isAlias = (type: Type): boolean => aliases.some((alias) => idOf(formsOf(alias)[0]!) === idOf(type));
  const byBean =
    is.slice(1).every(isAlias) || !definition.method
      ? aliases.find(
          (alias) => !isData(alias) && isOpen(idOf(formsOf(alias).at(-1)!)) && fits(written, alias) !== false,
        )
      : undefined;
  const isAskedAsAlias = !isFound && !isInjected && definition.method && !isData(written);
  const byPoint =
    isAskedAsAlias && written !== wanted
      ? is.find((actual) => fits(written, actual) === undefined)
      : undefined;
  const actual = byArgument ?? byBean ?? byPoint;
  return actual === undefined
    ? undefined
    : [
        `is a ${show(actual)}, and an alias may make that the same type`,
        'If it is meant, write both types the same way. If not, declare an interface in place of the computed alias.',
      ];
}

/** What a package's generic alias computes, or a member such as Drizzle's `$inferSelect` has, is mostly data of its own. */
function isData(type: Type): boolean {
  if (idOf(type) === '~typeof') return idOf(argumentsOf(type).at(-1)!).startsWith('="$');
  const isComputed = idOf(type) === '@' && isOpen(idOf(formsOf(type).at(-1)!));
  const isPackages = (form: Type): boolean => typeof form !== 'string' && fileIn(idOf(form)).endsWith('.d');
  return (isComputed && formsOf(type).some(isPackages)) || argumentsOf(type).some(isData);
}

function isSubtype(narrow: Type, wide: Type, catalogue: TypeCatalogue): boolean {
  if (fits(wide, narrow)) return true;
  const [type, supertype] = [withoutAliases(narrow), withoutAliases(wide)];
  const [id, superId] = [idOf(type), idOf(supertype)];
  if (id === 'never' || superId === 'object') return true;
  if (id === '|') return argumentsOf(type).every((each) => isSubtype(each, supertype, catalogue));
  if (superId === '|') return argumentsOf(supertype).some((each) => isSubtype(type, each, catalogue));
  if (id.startsWith('=')) return superId === (id.startsWith('="') ? 'string' : 'number');
  // A member of an enum has the enum's id before its own name.
  if (id.startsWith(`${superId}.`)) return true;
  return (
    typeof supertype === 'string' &&
    (catalogue.declarationOf(id)?.extends?.some((each) => isSameId(each, superId)) ?? false)
  );
}
