// Each case is an `inject` list and the parameters that it is given for.
const FITTING = {
  'classes and tokens': ['Db, CLOCK, Payment', 'db: Db, clock: Clock, payment: Payment'],
  'no parameters': ['', ''],
  'a wider parameter': ['Db', 'db: { url: string }'],
  'an optional parameter left out': ['Db', 'db: Db, cache?: Cache'],
  'an optional parameter given': ['Db, Cache', 'db: Db, cache?: Cache'],
  'a default value': ['Db', 'db: Db, retries = 3'],
  'a rest parameter': ['Db, Db', '...dbs: Db[]'],
  names: ["'db', 'clock'", 'db: Db, clock: Clock'],
  'wrapped names': [
    "optional('db'), all('db'), provider('db')",
    'a: Db | undefined, b: Db[], c: Provider<Db>',
  ],
  'value()': [
    "value('${a}'), value('${b}', Number), value('${c}', [String])",
    'a: string, b: number, c: string[]',
  ],
  'optional()': ['optional(Db), optional(Db)', 'a: Db | undefined, b?: Db'],
  'all() and mapOf()': ['all(Payment), mapOf(CLOCK)', 'a: readonly Payment[], b: Map<string, Clock>'],
  'provider() and lazy()': ['provider(Db), lazy(CLOCK)', 'db: Provider<Db>, clock: Clock'],
  'qualified()': ["qualified(Db, 'main')", 'db: Db'],
  'forwardRef()': ['forwardRef(() => Later), optional(forwardRef(() => Later))', 'a: Later, b?: Later'],
};

const UNFITTING = {
  'another class': ['Cache', 'db: Db'],
  'another token': ['CLOCK', 'db: Db'],
  'the wrong order': ['CLOCK, Db', 'db: Db, clock: Clock'],
  'too short': ['Db', 'db: Db, clock: Clock'],
  empty: ['', 'db: Db'],
  'too long': ['Db, CLOCK', 'db: Db'],
  'too long for no parameters': ['Db', ''],
  'too many names': ["'db', 'clock'", 'db: Db'],
  'too few names': ["'db'", 'db: Db, clock: Clock'],
  'a name beside a wrong class': ["'db', Cache", 'db: Db, clock: Clock'],
  'the wrong optional parameter': ['Db, Db', 'db: Db, cache?: Cache'],
  'text for a number': ["value('${port}')", 'port: number'],
  'optional() for a required parameter': ['optional(Db)', 'db: Db'],
  'all() for one': ['all(Db)', 'db: Db'],
  'provider() for the bean': ['provider(Db)', 'db: Db'],
  'forwardRef() to another class': ['forwardRef(() => Later)', 'db: Db'],
};

const PLACES = {
  Component: (list, parameters) =>
    `@Component({ inject: [${list}] })\nclass $ { constructor(${parameters}) {} }`,
  Service: (list, parameters) =>
    `@Service({ name: 'a', inject: [${list}] })\nclass $ { constructor(${parameters}) {} }`,
  Bean: (list, parameters) =>
    `@Bean({ type: Db, inject: [${list}] })\nmake(${parameters}): Db { return new Db(); }`,
};

function cases(table, remark) {
  return Object.entries(table).flatMap(([name, [list, parameters]]) =>
    Object.entries(PLACES).map(([place, write]) => {
      const code = `// ${remark}: ${name}\n${write(list, parameters)}`;
      return place === 'Bean' ? `{ class $ {\n${code}\n} }` : `{\n${code}\n}`;
    }),
  );
}

/** A source file that compiles only if every fitting list does and no other. */
export const INJECT_LISTS = `
import { all, Bean, Component, forwardRef, lazy, mapOf, optional, provider, qualified } from 'haricot';
import { Service, value, type Provider } from 'haricot';
import { Cache, CLOCK, Db, Payment, type Clock } from './model.js';
${[...cases(FITTING, 'fits'), ...cases(UNFITTING, '@ts-expect-error')].join('\n')}

@Component({ inject: [forwardRef(() => Pong)] })
class Ping { constructor(readonly pong: InstanceType<typeof Pong>) {} }

@Component({ inject: [provider(Ping)] })
class Pong { constructor(readonly ping: Provider<Ping>) {} }

class Later { readonly isLate = true; }
`;
