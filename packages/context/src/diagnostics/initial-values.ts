// This file finds default values in a class's source text. It serves warnings only, and never decides what is injected.
import { readFileSync } from 'node:fs';
import type { AbstractClass } from '@haricot/scan';
import { isTypeScript, siteOf, type Member } from '@haricot/scan/internal';
import { emittedOn, holderOf, NOT_EMITTED } from '../reflection/metadata';
import { NOTHING } from '../support/lists';
import { readMember } from '../support/members';

/** A parameter whose default value may be an object. */
export interface ObjectDefault {
  readonly index: number;
  readonly name: string;
  /** The class after `new`, if the default is written so. */
  readonly constructed: string | undefined;
}

const TOKENS = /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1)[^\\])*\1|[()[\]{},]|[^()[\]{},"'`/]+|\//g;
const COMMENTS_AND_STRINGS = /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1)[^\\\n])*\1/g;
const OBJECT_DEFAULT = /^([\w$]+)\s*=\s*(?!true\b|false\b)(?:new\s+(?:[\w$]+\.)*([\w$]+)|[A-Za-z_$])/;

/** What compilers write as the value of a field that has none, in the legacy and the standard mode. */
const NO_VALUE =
  /^(?:void 0|undefined\b|\{[^}]*value:\s*void 0|(?:\([^)]*\),\s*)?[\w$.]*runInitializers\(\w+,\s*\w+,\s*(?:this|void 0)\))/;

const textOf = (callable: unknown): string => Function.prototype.toString.call(callable);
const escaped = (name: string): string => name.replace(/[^\w#]/g, '\\$&');

/** A function's text cannot change, so it is searched once in a process. */
const knownDefaults = new WeakMap<object, readonly ObjectDefault[]>();

/** Finds the object defaults of a class's own constructor or of a method, if no types were emitted for it. */
export function untypedDefaults(
  owner: AbstractClass,
  method?: Pick<Member, 'name' | 'isStatic'>,
): readonly ObjectDefault[] {
  const callable = method ? readMember(holderOf(owner, method), method.name!) : owner;
  if (typeof callable !== 'function') return NOTHING;
  let defaults = knownDefaults.get(callable);
  if (!defaults) knownDefaults.set(callable, (defaults = objectDefaultsIn(textOf(callable), !method)));
  return defaults.length > 0 && emittedOn('paramtypes', owner, method) === NOT_EMITTED ? defaults : NOTHING;
}

function objectDefaultsIn(text: string, isClass: boolean): readonly ObjectDefault[] {
  const start = isClass ? text.search(/(?<![.\w$])constructor\s*\(/) : text.indexOf('(');
  if (start < 0 || /^[\w\s]*\([\w\s$,]*\)/.test(text.slice(start))) return NOTHING;
  return parametersIn(text.slice(text.indexOf('(', start) + 1)).flatMap((parameter, index) => {
    const [, name, constructed] = OBJECT_DEFAULT.exec(parameter.trim()) ?? [];
    return name ? { index, name, constructed } : [];
  });
}

/** Whether the class gives a field a value of its own. */
export function initialises(type: AbstractClass, field: string): boolean {
  const name = escaped(field);
  const assignment = new RegExp(`(?<![\\w$])${name}\\s*=(?![=>])\\s*|\\(this,\\s*["']${name}["'],\\s*`, 'g');
  const text = textOf(type);
  return [...text.matchAll(assignment)].some(
    (match) => !NO_VALUE.test(text.slice(match.index + match[0].length)),
  );
}

/** The types that are written after a name in a class that runs from TypeScript; `undefined` for any other class. */
export function writtenTypes(owner: AbstractClass, name: string): string[] | undefined {
  const file = siteOf(owner)?.file;
  if (!file || !isTypeScript(file)) return undefined;
  let text;
  try {
    text = readFileSync(file, 'utf8').replace(COMMENTS_AND_STRINGS, '');
  } catch {
    // A loader may run code under the name of a file that is not on disk.
    return undefined;
  }
  const body = text.split(/\bclass\s+(?=[A-Z])/).find((part) => /^[\w$]+/.exec(part)?.[0] === owner.name);
  const typed = new RegExp(
    `(?<![\\w$])${escaped(name)}[!?]?\\s*:\\s*([A-Za-z_$][\\w$]*)(?=\\s*[;=,)}\\n])`,
    'g',
  );
  return body === undefined ? undefined : Array.from(body.matchAll(typed), (match) => match[1]!);
}

function parametersIn(list: string): string[] {
  const parameters = [''];
  let depth = 0;
  for (const [token] of list.matchAll(TOKENS)) {
    if (/^[([{]$/.test(token)) depth++;
    else if (/^[)\]}]$/.test(token) && --depth < 0) break;
    if (token === ',' && depth === 0) parameters.push('');
    else if (!/^\/[/*]/.test(token)) parameters[parameters.length - 1] += token;
  }
  return parameters;
}
