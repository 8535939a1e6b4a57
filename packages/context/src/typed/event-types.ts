import type { Type } from '@haricot/types';
import type { WrittenEvents } from '../definitions/written-types';
import { argumentsOf, idOf, isOpen, nameOf, show } from './type-ids';
import type { TypeCatalogue } from './type-index';

/** Says which events a listener hears, given its written type. It gives `undefined` for a type that takes any. */
export function eventsOf(
  type: Type,
  text: string | undefined,
  catalogue: TypeCatalogue,
): WrittenEvents | undefined {
  if (/^(\*|object|global#Object|\$\d+)$/.test(idOf(type)) || (type === '?' && !text)) return undefined;
  const members = idOf(type) === '|' ? argumentsOf(type) : [type];
  const ids = members.map(idOf);
  const name = text ?? show(type);
  if (!ids.every((id) => catalogue.canRecognise(id)))
    return {
      doubt: [
        `${name} is no class that can be recognised at run time, so it hears every event`,
        'Give the event a class, or take an object and test it.',
      ],
    };

  const hears = (event: object): boolean => ids.some((id) => catalogue.isInstance(event, id));
  const hasArguments = (member: Type): boolean =>
    argumentsOf(member).some((each) => each !== '*' && !isOpen(idOf(each)));
  // A class that is written as a bare name only has its default arguments.
  const isBare = (member: Type): boolean =>
    !name.includes('<') && name.split(/[^\w$]/).includes(nameOf(idOf(member)));
  const generic = members.find((member) => hasArguments(member) && !isBare(member));
  if (!generic) return { hears };
  const genericClass = nameOf(idOf(generic));
  const doubt = [
    `the type arguments of ${name} do not exist at run time, so it hears every ${genericClass}`,
    `Publish a subclass of ${show(generic)} and listen for that, or take a ${genericClass}<unknown> and test it.`,
  ];
  return { hears, doubt, genericClass };
}
