import { HaricotError } from '@haricot/core-io';
import { nearNames } from '@haricot/core-io/internal';
import type { Type } from '@haricot/types';
import { addTo } from '../support/lists';
import { argumentsOf, fileIn, formsOf, idOf, isDeclared, isSameId, nameOf } from './type-ids';

const KEYWORD = /^(string|number|boolean|bigint|symbol|object|void|undefined|null|never)$/;
const WORD = /'[^']*'|"[^"]*"|[\p{ID_Continue}$.-]+|\[\]|\S/gu;

/** Reads the text of `ofType('Store<User>')`, by the names of the types that a context knows. */
export class TypeNames {
  private readonly idsByName = new Map<string, string[]>();
  private readonly aliases = new Map<Type, Type>();

  constructor(known: Iterable<Type>) {
    const add = (type: Type): void => {
      const id = idOf(type);
      const others = this.idsByName.get(nameOf(id)) ?? [];
      if (isDeclared(id) && others.every((other) => isSameId(id, other) === false))
        addTo(this.idsByName, nameOf(id), id);
      // An alias with no type parameters has one meaning, so its name can stand for that.
      for (const name of id === '@' ? argumentsOf(type).slice(0, -1) : []) this.aliases.set(name, type);
      // The name of a value is no name of a type.
      if (id !== '~typeof') argumentsOf(type).forEach(add);
    };
    for (const type of known) add(type);
  }

  /** The known names that are close to one which is not known, or `undefined` if it is known. */
  near(name: string): string[] | undefined {
    return this.idsByName.has(name) ? undefined : nearNames(name, [...this.idsByName.keys()]);
  }

  /** A name that nothing has gets the id of a global, so it matches only a bean that provides the same name. */
  parse(text: string): Type {
    const words: string[] = text.match(WORD) ?? [];
    const skip = (word: string): boolean => words[0] === word && words.shift() === word;
    const malformed = (): HaricotError =>
      new HaricotError(
        'INVALID_VALUE',
        `ofType('${text}') names no type.\nWrite a name, with any type arguments, as in 'Store<User>'.`,
      );
    const union = (): Type => {
      const members = [single()];
      while (skip('|')) members.push(single());
      return members.length === 1
        ? members[0]!
        : ['|', ...members.sort((a, b) => (String(a) < String(b) ? -1 : 1))];
    };
    const single = (): Type => {
      const word = words.shift() ?? '';
      if (!/^['"\p{ID_Continue}$-]/u.test(word)) throw malformed();
      let type: Type = this.idFor(word);
      if (skip('<')) {
        const args = [union()];
        while (skip(',')) args.push(union());
        if (!skip('>')) throw malformed();
        type = [type, ...args];
      }
      type = this.aliases.get(type) ?? type;
      while (skip('[]')) type = ['global#Array', type];
      return type;
    };
    const type = single();
    if (words.length > 0 || !isDeclared(idOf(formsOf(type)[0]!))) throw malformed();
    return type;
  }

  private idFor(word: string): string {
    if (word === 'any' || word === 'unknown') return '*';
    if (KEYWORD.test(word)) return word;
    if (/^['"]/.test(word)) return `=${JSON.stringify(word.slice(1, -1))}`;
    if (/^(-?\d|true$|false$)/.test(word)) return `=${word}`;
    const ids = (this.idsByName.get(word.split('.').at(-1)!) ?? []).filter(
      (id) => id.endsWith(`#${word}`) || id.endsWith(`.${word}`),
    );
    if (ids.length < 2) return ids[0] ?? `global#${word}`;
    throw new HaricotError(
      'AMBIGUOUS_BEAN',
      [
        `${ids.length} types are named ${word}, so ofType cannot tell which one is meant`,
        ...ids.map((id) => `one is declared in ${fileIn(id)}`),
        'Ask for the bean by its class or its name, or rename one of the types.',
      ].join('\n'),
    );
  }
}
