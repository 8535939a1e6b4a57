// The text of marks and stamps, and where it goes in a file. docs/stamps.md describes it.
import type { FileFacts } from '../facts/facts';
import type { StampData } from '../facts/stamp';
import type { LoadedModule } from './loaded-modules';

const VERSION = 1;
// `Symbol` is reached through `globalThis`, because one of the file's own classes may have that name.
const STAMPS = '(globalThis[globalThis.Symbol.for("haricot.types")]??=[])';

const START = String.raw`^\uFEFF?(?:#!.*\r?\n)?`;
const MARK = new RegExp(String.raw`(${START})/\*haricot:(\d+):([^\s*]*)\*/`);
const INSERTION = /\/\*haricot<\*\/.*?\/\*>haricot\*\//g;
/** A statement such as "use strict", with the comments before it. It counts only while nothing else precedes it. */
const DIRECTIVE =
  /(?:\s|\/\/.*(?!.)|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:"[^"\n]*"|'[^'\n]*')(?:[ \t]*;|(?=[ \t]*(?:\/[/*]|\r?\n|$)))/y;

export interface StampContent extends Omit<StampData, 'bound' | 'facts'> {
  readonly facts: FileFacts;
  readonly topLevelClasses: readonly { readonly name: string; readonly id: string }[];
}

/** The classes of other packages that the facts mention, with the module that each comes from. */
export function foreignClasses(
  facts: FileFacts,
): { id: string; specifier: string; names: readonly string[] }[] {
  return facts.declarations.flatMap(({ id, from }) => {
    if (!from || !('specifier' in from)) return [];
    // What another file imports by a relative path is not what this file would get by it.
    const isOthers = from.specifier.startsWith('.') && (from.importer ?? facts.source) !== facts.source;
    return isOthers ? [] : { id, specifier: from.specifier, names: from.names };
  });
}

export function needsStamp({ facts, topLevelClasses }: StampContent): boolean {
  return facts.classes.length > 0 || topLevelClasses.length > 0;
}

/** Adds a stamp without moving any line. The stamp refers only to modules in `loaded`, so it loads nothing new. */
export function withStamp(
  code: string,
  content: StampContent,
  loaded?: ReadonlyMap<string, LoadedModule>,
): string {
  // Text is inserted from the end backwards, so that the remaining offsets stay valid.
  return insertionsOf(code, content, loaded)
    .sort(([a], [b]) => b - a)
    .reduce(
      (text, [at, added]) => `${text.slice(0, at)}/*haricot<*/${added}/*>haricot*/${text.slice(at)}`,
      code,
    );
}

export function insertionsOf(
  code: string,
  { facts, topLevelClasses, identities, output, hash, reads }: StampContent,
  loaded?: ReadonlyMap<string, LoadedModule>,
): [offset: number, text: string][] {
  const named = topLevelClasses.filter(({ name }) => name !== 'default');
  const bindings = named.map(({ name }) => `()=>${name}`);
  const bound: StampData['bound'][number][] = named.map(({ id }) => [id]);
  const insertions: [offset: number, text: string][] = [];
  for (const { id, specifier, names } of foreignClasses(facts)) {
    const module = loaded?.get(specifier);
    if (!module) continue;
    let exports = `require(${quote(specifier)})`;
    if (module.by === 'import') {
      exports = `__haricot${insertions.length}`;
      insertions.push([module.offset, `import*as ${exports} from${quote(specifier)};`]);
    }
    bindings.push(`()=>${exports}`);
    bound.push([id, ...names]);
  }
  const hasFacts = facts.classes.length > 0;
  const data: StampData = { output, hash, bound, identities, ...(hasFacts && { facts, reads }) };
  const parts = [VERSION, quote(JSON.stringify(data)), ...bindings];
  insertions.push([endOfDirectives(code), `;${STAMPS}.push(${parts.join()});`]);
  return insertions;
}

export function withMark(code: string, hash: string): string {
  return code.replace(new RegExp(START), (start) => `${start}/*haricot:${VERSION}:${hash}*/`);
}

/** The hash of the source that an output was stamped from, if it has a mark of this version. */
export function markedHash(code: string): string | undefined {
  const [, , version, hash] = MARK.exec(code) ?? [];
  return Number(version) === VERSION ? hash : undefined;
}

/** Removes the mark and the stamp, which leaves the code as the compiler wrote it. */
export function unstamped(code: string): string {
  return MARK.test(code) ? code.replace(MARK, '$1').replace(INSERTION, '') : code;
}

function endOfDirectives(code: string): number {
  let end = new RegExp(START).exec(code)![0].length;
  for (DIRECTIVE.lastIndex = end; DIRECTIVE.test(code);) end = DIRECTIVE.lastIndex;
  return end;
}

/** A string literal of one line, in which no tool finds a comment's end. Single quotes spare JSON its escapes. */
function quote(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replaceAll('*/', '*\\/')
    .replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `'${escaped}'`;
}
