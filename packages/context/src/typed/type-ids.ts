// This file compares the types that facts mention. `Type` in packages/types describes their ids.
import type { KindFacts, Type } from '@haricot/types';
import { NOTHING } from '../support/lists';
import { isSameDeclaration, partsOf } from './identities';

/** The result of comparing two types. `undefined` means that the facts do not decide it. */
export type TypeMatch = boolean | undefined;

const DECLARED = /^([^:#"]*):(.*)#([^#]*)$/;

const UTILITY = /^global#(Partial|Required|Readonly|Pick|Omit|Record)$/;

/** An omitted default that is computed from `any`, as in `Model<any>`, asks for anything too. */
const DEFAULT_OF_ANY = /^~[^<]*<\*[,>]/;

/** An omitted default's id repeats the arguments before it, which are compared with their identities in their own places. */
const withoutFiles = (id: string): string => id.replace(/:[^#<>,]*#/g, '#');

export const idOf = (type: Type): string => (typeof type === 'string' ? type : type[0]);

export const argumentsOf = (type: Type): readonly Type[] =>
  typeof type === 'string' ? NOTHING : type.slice(1);

/** Makes a function remember its answers. Every context asks the same of the same types, and a program has only so many ids. */
export function oncePerType<T, Of extends Type = Type>(answerFor: (type: Of) => T): (type: Of) => T {
  const [forIds, forGenerics] = [new Map<Type, T>(), new WeakMap<object, T>()];
  return (type) => {
    let answer = typeof type === 'string' ? forIds.get(type) : forGenerics.get(type);
    if (answer !== undefined) return answer;
    answer = answerFor(type);
    if (typeof type === 'string') forIds.set(type, answer);
    else forGenerics.set(type, answer);
    return answer;
  };
}

export const isDeclared = oncePerType((id: string) => id.startsWith('global#') || DECLARED.test(id));

export const nameOf = oncePerType((id: string) =>
  isDeclared(id) ? id.slice(Math.max(id.lastIndexOf('#'), id.lastIndexOf('.')) + 1) : id.replace(/^=/, ''),
);

/** In Haricot's own repository, its declarations lie in the workspaces' sources. */
export function isHaricots(id: string, name?: string): boolean {
  return /^(haricot:|@haricot\/[\w-]+:src\/)/.test(id) && (name === undefined || nameOf(id) === name);
}

/** Returns the names of Haricot's own types among a bean's types. */
export const rolesIn = (types: readonly Type[]): string[] =>
  types
    .map(idOf)
    .filter((id) => isHaricots(id))
    .map(nameOf);

export const typesIn = ({ is, named }: KindFacts): readonly Type[] => named ?? is;

export function hasPart(type: Type, test: (id: string) => boolean): boolean {
  return typeof type === 'string' ? test(type) : type.some((part) => hasPart(part, test));
}

export const isUnknown = (id: string): boolean => id === '?' || id.startsWith('$');

/** Tells whether a type may equal one that is spelled differently. */
export const isOpen = (id: string): boolean => isUnknown(id) || id.startsWith('~') || id === '@';

/** The spellings of an alias, from its own to what it stands for. Any other type has one. */
export const formsOf = (type: Type): readonly Type[] => (idOf(type) === '@' ? argumentsOf(type) : [type]);

/** Whether a type has an unknown part that no alias gives a name. */
export const lacksName: (type: Type) => boolean = oncePerType((type) =>
  formsOf(type).every((form) => isUnknown(idOf(form)) || argumentsOf(form).some(lacksName)),
);

/** Whether a type says exactly what each of its parts is. */
export const isExact = oncePerType((type) => !hasPart(type, (id) => id === '*' || isOpen(id)));

/** Whether a type is an alias or a formula, or has one as an argument. */
export const hasAlias = (type: Type): boolean =>
  typeof type !== 'string' && (isOpen(type[0]) || argumentsOf(type).some(hasAlias));

/** Replaces each alias with what it stands for, and each formula with `?`. */
export function withoutAliases(type: Type): Type {
  if (typeof type === 'string') return type;
  if (idOf(type) === '@') return withoutAliases(formsOf(type).at(-1)!);
  return isOpen(idOf(type)) || UTILITY.test(idOf(type))
    ? '?'
    : [idOf(type), ...argumentsOf(type).map(withoutAliases)];
}

/** Drops what builds of one package spell differently: the file, and a bundler's suffix as in `Rule$1`. */
export const looseId = oncePerType((id: string) =>
  id.replace(DECLARED, '$1#$3').replace(/(?<=#[\w$]+)\$\d+$/, ''),
);

const declarationOf = oncePerType(partsOf);

/** A text that only equal types share. */
export const exactText = (type: Type): string => (typeof type === 'string' ? type : jsonOf(type));

const jsonOf = oncePerType((type) => JSON.stringify(type));

/** A text that a type shares with all types that may be the same. */
export const looseText: (type: Type) => string = oncePerType((type) =>
  typeof type === 'string'
    ? looseId(type)
    : `${looseId(type[0])}<${comparedArguments(type).map(looseText).join()}>`,
);

/** Facts sort the members of a union by their files, which another build may name differently. */
function comparedArguments(type: Type): readonly Type[] {
  if (idOf(type) !== '|' && idOf(type) !== '&') return argumentsOf(type);
  return argumentsOf(type).toSorted((a, b) => looseText(a).localeCompare(looseText(b)));
}

export function isSameId(a: string, b: string): TypeMatch {
  if (a === b) return true;
  if (looseId(a) !== looseId(b)) return false;
  return isSameDeclaration(declarationOf(a), declarationOf(b));
}

export function fits(wanted: Type, actual: Type): TypeMatch {
  if (exactText(wanted) === exactText(actual) && isExact(wanted)) return true;
  const wantedId = idOf(wanted);
  const actualId = idOf(actual);
  if (wantedId === '*' || DEFAULT_OF_ANY.test(wantedId)) return true;
  if (typeof wanted === 'string' && wanted.startsWith('~') && withoutFiles(wanted) === withoutFiles(actualId))
    return true;
  if (wantedId === '@' || actualId === '@') return someFormFits(formsOf(wanted), formsOf(actual));
  if (isUnknown(actualId) || (wantedId !== actualId && (isOpen(wantedId) || isOpen(actualId))))
    return undefined;
  if (typeof wanted === 'string' && typeof actual === 'string') return isSameId(wanted, actual);
  const [wantedArguments, actualArguments] = [comparedArguments(wanted), comparedArguments(actual)];
  if (!isDeclared(wantedId) && wantedArguments.length !== actualArguments.length)
    return hasPart(actual, isOpen) && undefined;
  // A class that is only known at run time has no arguments to show.
  const matches = [
    isSameId(wantedId, actualId),
    ...wantedArguments.map((each, index) => fits(each, actualArguments[index] ?? '?')),
  ];
  // A utility type such as `ReturnType` may give one type for different arguments.
  if (matches.includes(false)) return isOpen(wantedId) && wantedId !== '~typeof' ? undefined : false;
  return matches.includes(undefined) ? undefined : true;
}

/** What one generic alias computes from different declarations, as `z.infer` does from two schemas, counts as different. */
function someFormFits(wanted: readonly Type[], actual: readonly Type[]): TypeMatch {
  const pairs = wanted.flatMap((a) => actual.map((b) => ({ a, b, match: fits(a, b) })));
  if (pairs.some(({ match }) => match)) return true;
  const differs = pairs.some(({ a, b, match }) => match === false && isSameId(idOf(a), idOf(b)));
  return differs ? false : pairs.at(-1)!.match;
}

/** Puts a subclass's type arguments in place of its base class's parameters. */
export function substitute(type: Type, args: readonly Type[]): Type {
  if (typeof type !== 'string') return [type[0], ...argumentsOf(type).map((each) => substitute(each, args))];
  return type.startsWith('$') ? (args[Number(type.slice(1))] ?? '?') : type;
}

/** Formats a type as it would be written in source. */
export function show(type: Type): string {
  const id = idOf(type);
  if (id === '@') return showArgument(argumentsOf(type)[0]!);
  if (id === '~typeof')
    return `typeof ${argumentsOf(type).map(show).join('.').replaceAll('"', '').replace('*', 'import(…)')}`;
  if (isOpen(id) || id === '*') return id === '*' ? 'any' : '?';
  // Nobody writes out a default type argument that has no name, so it and the arguments after it are omitted.
  const all = argumentsOf(type);
  const unnamed = all.findIndex((each) => typeof each === 'string' && each.startsWith('~'));
  const args = all.slice(0, unnamed < 0 ? all.length : unnamed).map(showArgument);
  if (id === '|' || id === '&') return args.join(` ${id} `);
  if (id === 'global#Array') return `${args[0]}[]`;
  return nameOf(id) + (args.length > 0 ? `<${args.join(', ')}>` : '');
}

/** A member of an enum says little without the enum's name. The label of a block or a module is left out. */
function showArgument(type: Type): string {
  const isPlain = typeof type === 'string' && DECLARED.test(type) && !isOpen(type);
  return isPlain ? type.replace(/^.*(#|:\d+\.|"\.)/, '') : show(type);
}

/** The package and the file that declare a type. */
export function fileIn(id: string): string {
  return declarationOf(id).module.replace(/^:/, '');
}
