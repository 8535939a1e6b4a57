// Writes the code that hands a scan its modules. `PluginScan` in the scan package says what the scan makes of it.
import { dirname } from 'node:path';
import { packageRootOf, type ChosenFile } from '@haricot/scan/internal';
import { relativePath } from '../support/paths';
import type { Insertion } from './insertions';
import type { DeclaredScan } from './scan-reader';
import { children, type Syntax } from './syntax';

/** `require` and `import` load a file only when the scan runs. */
export type Loading = 'static' | 'require' | 'import';

export interface ScannedModule extends ChosenFile {
  readonly loading: Loading;
  /** It is missing for JavaScript. */
  readonly syntax: Syntax | undefined;
}

const PENDING = '((globalThis as any)[globalThis.Symbol.for("haricot.pending")]??=[])';
const json = JSON.stringify;

/** A runner cannot `require`, so a file that starts a context first waits for the files that scans have put off. */
export const AWAIT_PENDING = `;while(${PENDING}.length)await ${PENDING}.shift()();`;

export function scanCode(
  syntax: Syntax,
  scan: DeclaredScan,
  modules: readonly ScannedModule[],
  isRunner: boolean,
): Insertion[] {
  const name = `__haricotScan${scan.node.start}`;
  const folder = dirname(syntax.file);
  const root = packageRootOf(folder) ?? folder;
  let statements = '';

  function loaderOf({ real, loading }: ScannedModule, index: number): string {
    const specifier = json(relativePath(folder, real).replace(/^(?!\.\.\/|[A-Z]:\/)/, './'));
    const variable = `${name}_${index}`;
    if (loading === 'static') statements += `import*as ${variable} from${specifier};`;
    else if (!isRunner) return `()=>${loading}(${specifier})`;
    else statements += `var ${variable};${PENDING}.push(async()=>{${variable}=await import(${specifier})});`;
    return `()=>${variable}`;
  }

  const entries = modules.flatMap((module, index) => {
    const isOwn = module.real === syntax.file;
    if (isRunner) return isOwn || !module.syntax ? [] : `${json(module.real)}:${loaderOf(module, index)}`;
    const { path, pathInRoot, syntax: scanned } = module;
    const locals = scanned?.ownNames ?? [];
    const names = scanned && locals.flatMap((local) => (isOwn ? local : (scanned.exported.get(local) ?? [])));
    // The file's own classes are read one by one, since it may start the context before it has declared them all.
    const getters = locals.flatMap((local) => (local === 'default' ? [] : `get ${local}(){return ${local}}`));
    const load = isOwn && !locals.includes('default') ? `()=>({${getters.join()}})` : loaderOf(module, index);
    return `{...${json({ file: relativePath(root, module.file), path, pathInRoot, names })},load:${load}}`;
  });
  const given = isRunner
    ? `loaded:{${entries.join()}},importer:(url:string)=>import(/* @vite-ignore */url)`
    : scan.unknown
      ? `unknown:${json(scan.unknown)}`
      : `bundled:[${entries.join()}],external:${json(scan.external)}`;

  const { node } = scan;
  const last = children(node, 'arguments').at(-1);
  const argument = `...${name}()`;
  return [
    node.type !== 'CallExpression'
      ? [node.end, `(${argument})`]
      : last
        ? [
            (last.extra as { parenthesized?: boolean })?.parenthesized ? node.end - 1 : last.end,
            `,${argument}`,
          ]
        : [node.end - 1, argument],
    // A loader may check types after this one, and the empty tuple fits every form of the decorator.
    [
      syntax.text.length,
      `\n// @ts-ignore\n${statements}function ${name}():[]{return[{haricotPlugin:{${given}}}]}\n`,
    ],
  ];
}
