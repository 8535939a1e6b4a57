import { randomOf } from './random';

/** A declaration that later files may name. */
interface Declared {
  file: number;
  /** Inside its file: a namespace, if any, and its name. */
  path: string[];
  isDefault: boolean;
  kind: 'interface' | 'class' | 'alias' | 'argument';
  arity: number;
  hasDefault: boolean;
}

const FILES = 7;
const PLAIN = [
  'string',
  'number',
  'boolean',
  'true | false',
  "'a'",
  '"a"',
  '0x10',
  '16',
  "'a' | 'b'",
  "'b' | 'a'",
  "string | 'a'",
  'null | 1',
  "import('./kinds').Kind",
  "import('./kinds').Kind.Old",
  "import('@app/kinds').Kind.New",
];

/** A valid program, the same for each seed. Only with `isExotic` has it types that a resolver may refuse. */
export function generateProgram(seed: number, isExotic: boolean): Record<string, string> {
  const { below, pick } = randomOf(seed);
  const declared: Declared[] = [];
  const files: Record<string, string> = {};
  const renames: string[] = [];

  for (let file = 0; file < FILES; file++) {
    const imports: string[] = [];
    const lines: string[] = [];

    const nameOf = ({ file: home, path, isDefault }: Declared): string => {
      if (home === file) return path.join('.');
      const [head, ...rest] = path;
      const [local, exported] = [`L${imports.length}`, isDefault ? 'default' : head];
      const from = pick([`./f${home}`, `./f${home}.js`, `@app/f${home}`]);
      const [statement, ...names] = pick([
        [`import { ${exported} as ${local} } from '${from}';`, local],
        [`import * as ${local} from '${from}';`, local, exported],
        [`import ${local} = require('${from}');`, local, exported],
        [`import { R${home}${head} as ${local} } from './barrel';`, local],
        [`import { F${home} as ${local} } from '@app/barrel/renames';`, local, exported],
        isDefault
          ? [`import ${local} from '${from}';`, local]
          : [`import * as ${local} from '.';`, local, `R${home}${head}`],
      ]);
      imports.push(statement!);
      return [...names, ...rest].join('.');
    };
    const reference = (to: Declared, depth: number, open: string[]): string => {
      const count = to.arity - (to.hasDefault ? below(2) : 0);
      const args = Array.from({ length: count }, () => argument(depth + 1, open));
      return nameOf(to) + (count > 0 ? `<${args.join(', ')}>` : '');
    };
    const argument = (depth: number, open: string[]): string => {
      const choice = below(isExotic ? 8 : 6);
      if (choice === 0 && open.length > 0) return pick(open);
      if (choice < 2 || depth > 2 || declared.length === 0) return pick(PLAIN);
      const inner = choice === 2 ? argument(depth + 1, open) : reference(pick(declared), depth, open);
      if (choice === 2) return pick([`(${inner})[]`, `Array<${inner}>`, `readonly (${inner})[]`]);
      return choice < 6
        ? inner
        : pick([`[${inner}][0]`, `{ a: ${inner} }['a']`, `Extract<${inner}, unknown>`]);
    };
    const some = (kinds: string[], most: number, open: string[]): string[] => {
      const choices = declared.filter(({ kind }) => kinds.includes(kind));
      return Array.from({ length: choices.length && below(most + 1) }, () =>
        reference(pick(choices), 0, open),
      );
    };
    const clause = (word: string, types: string[]) =>
      types.length > 0 ? ` ${word} ${types.join(', ')}` : '';

    // Every file uses the same names, so that a name alone tells nothing.
    for (const name of ['A', 'B', 'C', 'D']) {
      const kind = pick(['interface', 'interface', 'class', 'class', 'alias', 'argument'] as const);
      const open = kind === 'argument' ? [] : ['T', 'U'].slice(0, below(3));
      const hasDefault = open.length > 0 && below(2) === 0;
      const fallback = hasDefault ? ` = ${argument(1, open.slice(0, -1))}` : '';
      const head = name + (open.length > 0 ? `<${open.join(', ')}${fallback}>` : '');
      const path = below(4) === 0 ? [`N${name}`, name] : [name];
      const isDefault = name === 'D' && path.length === 1 && (kind === 'class' || kind === 'interface');
      const points = () => some(['interface', 'class', 'alias'], 5, []).map((type, i) => `p${i}: ${type}`);
      const text = {
        interface: () => `interface ${head}${clause('extends', some(['interface', 'alias'], 2, open))} {}`,
        class: () =>
          `@Mark class ${head}${clause('extends', some(['class'], 1, open))}` +
          `${clause('implements', some(['interface', 'alias'], 2, open))} { @Mark m${file}${name}(${points().join(', ')}) {} }`,
        alias: () => `type ${head} = ${some(['interface', 'alias'], 1, open)[0] ?? 'Date'};`,
        argument: () => `type ${head} = ${pick(PLAIN)};`,
      }[kind]();
      const exported = `export ${isDefault ? 'default ' : ''}${text}`;
      lines.push(path.length > 1 ? `export namespace ${path[0]} { ${exported} }` : exported);
      renames.push(`export { ${isDefault ? 'default' : path[0]} as R${file}${path[0]} } from '../f${file}';`);
      declared.push({ file, path, isDefault, kind, arity: open.length, hasDefault });
    }
    renames.push(`export * as F${file} from '../f${file}';`);
    files[`src/f${file}.ts`] = [...imports, 'declare const Mark: any;', ...lines].join('\n');
  }
  return {
    ...files,
    'src/kinds.ts': 'export enum Kind { None = -1, Old = 1 << 0, New = Old * 2 }',
    'src/index.ts': "export * from './barrel';",
    'src/barrel/index.ts': "export * from '..';\nexport * from './renames';",
    'src/barrel/renames.ts': renames.join('\n'),
    'package.json': '{ "name": "app" }',
    'tsconfig.json': '{ "compilerOptions": { "paths": { "@app/*": ["./src/*"] } } }',
  };
}
