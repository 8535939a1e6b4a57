// A file may run again, as in watch mode. No runtime reports that, so we infer it from the classes that it declares.
import { readFileSync } from 'node:fs';
import { bareCode } from './bare-code';
import { componentOptionsOf } from './component';
import { siteOf, type AbstractClass } from './records';

/** Drops the classes of a file's earlier evaluations, and returns those that are still current. */
export function currentClasses(
  file: string,
  earlier: readonly AbstractClass[],
  fresh: AbstractClass[],
): AbstractClass[] {
  const all = [...earlier, ...fresh];
  if (all.length === 1) return all;
  // What a class factory makes lasts as long as the evaluation of the module that called it.
  const callerOf = (type: AbstractClass): string | undefined => siteOf(type)?.runningFile;
  const outdated = new Set<AbstractClass>();
  for (const caller of new Set(fresh.map(callerOf))) {
    const isOfCaller = (type: AbstractClass): boolean => callerOf(type) === caller;
    const types = all.filter(isOfCaller);
    const start = startOfLatest(file, types, earlier.filter(isOfCaller).length);
    for (const type of types.slice(0, start)) outdated.add(type);
  }
  return all.filter((type) => !outdated.has(type));
}

/** The index at which the latest evaluation starts. The classes from `firstFresh` on are new to us. */
function startOfLatest(file: string, types: AbstractClass[], firstFresh: number): number {
  if (types.length === 1) return 0;
  const scriptHashOf = (type: AbstractClass): string | undefined => siteOf(type)?.scriptHash;
  const hash = scriptHashOf(types.at(-1)!);
  let start =
    scriptHashOf(types[0]!) === hash ? 0 : types.findLastIndex((type) => scriptHashOf(type) !== hash) + 1;

  // A file that runs again unchanged repeats its first declaration. A loop does too, but never with a scan in between.
  if (start < firstFresh) {
    const again = types.findIndex((type, index) => index >= firstFresh && isRepeat(type, types[start]!));
    start = Math.max(start, again);
  }

  const rest = types.slice(start);
  if (!rest.some((type, index) => index > 0 && isRepeat(type, rest[0]!))) return start;
  // Only a class at the top level is sure to be declared once in each evaluation.
  const names = topLevelNames(file);
  const once = rest.findIndex(({ name }) => names.has(name.replace(/^_?default(_\d+)?$|^$/, 'default')));
  return once < 0 ? start : start + rest.findLastIndex((type) => isRepeat(type, rest[once]!)) - once;
}

function isRepeat(type: AbstractClass, first: AbstractClass): boolean {
  return (
    type.name === first.name &&
    componentOptionsOf(type)?.name === componentOptionsOf(first)?.name &&
    siteOf(type)?.fingerprint === siteOf(first)?.fingerprint
  );
}

const BRACKET_OR_BINDING =
  /[{([\])}]|\b(?:class|let|var|const)\s+([\w$\u0080-\uffff]+)|\b(default)(?:_\d+)?\b/g;

/** Finds the names that a file declares outside all brackets. Variables count, as `class A` compiles to `let A = …`. */
function topLevelNames(file: string): Set<string> {
  const names = new Set<string>();
  let depth = 0;
  for (const [token, name, unnamed] of readBareCode(file).matchAll(BRACKET_OR_BINDING)) {
    if (token.length === 1) depth += '{(['.includes(token) ? 1 : -1;
    else if (depth <= 0) names.add((name ?? unnamed!).replace(/^_?default(_\d+)?$/, 'default'));
  }
  return names;
}

function readBareCode(file: string): string {
  try {
    return bareCode(readFileSync(file, 'utf8'));
  } catch {
    // Without the text, every class is kept: a clash of names would be reported, but a lost class would not.
    return '';
  }
}
