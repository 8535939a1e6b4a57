// The few facts about a function that only its text tells. They are read from tokens, so that no comment,
// string or member call can mislead.
import type { Token } from 'js-tokens';

/** A token, and how many brackets are open around it. A bracket itself counts as outside. */
interface Word {
  readonly text: string;
  readonly depth: number;
}

interface Signature {
  /** For each parameter: whether it has a default value or is the rest. */
  readonly mayBeLeftOut: readonly boolean[];
  /** Whether the function names no parameter and passes on all of its arguments, as a decorator's wrapper does. */
  readonly isWrapper: boolean;
  /** Whether the function calls `super(...args)`, as the constructors that mixins and compilers write do. */
  readonly forwardsToSuper: boolean;
}

const NOT_CODE = new Set<Token['type']>([
  'WhiteSpace',
  'LineTerminatorSequence',
  'MultiLineComment',
  'SingleLineComment',
]);

const textOf = (callable: unknown): string => Function.prototype.toString.call(callable);

export function isClassSyntax(callable: unknown): boolean {
  const text = textOf(callable);
  return (
    text.startsWith('class') &&
    ' \t\r\n{/'.includes(text[5]!) &&
    (callable as () => void).prototype !== undefined
  );
}

/** Reads the signature of a function or of a class's own constructor. A class with none gives `undefined`. */
export function signatureOf(callable: unknown): Signature | undefined {
  if (!isClassSyntax(callable)) return signatureFrom(wordsOf(callable), 0);
  // Most subclasses have no constructor, and this check saves tokenizing them.
  if (!textOf(callable).includes('constructor')) return undefined;
  const words = wordsOf(callable);
  const body = words.findLastIndex(({ text, depth }) => text === '{' && depth === 0);
  const start = words.findIndex((_, index) => index > body && startsConstructor(words, index));
  return start < 0
    ? undefined
    : signatureFrom(words.slice(start, closerOf(words, closerOf(words, start + 1) + 1) + 1), 1);
}

/** Whether a class's text declares the name that the class has now, so that it was not renamed afterwards. */
export function declaresItsName(type: { readonly name: string }): boolean {
  const words = wordsOf(type, 20).map(({ text }) => text);
  // With `keepNames`, esbuild starts a class that it has renamed with `static { __name(this, "Mailer") }`.
  return words[1] === type.name || words.join('').includes(`(this,"${type.name}")`);
}

/** The names that a class assigns to: as fields or variables, and as members of `this`. */
export function assignmentsIn(type: unknown): { name: string; isOnThis: boolean }[] {
  const words = wordsOf(type).map(({ text }) => text);
  return words.flatMap((name, index) =>
    words[index + 1] === '='
      ? { name, isOnThis: words[index - 1] === '.' && words[index - 2] === 'this' }
      : [],
  );
}

function wordsOf(callable: unknown, most = Infinity): Word[] {
  const words: Word[] = [];
  let depth = 0;
  const tokenize = require('js-tokens') as typeof import('js-tokens');
  for (const { type, value: text } of tokenize(textOf(callable))) {
    if (NOT_CODE.has(type)) continue;
    if (type === 'TemplateTail' || (type === 'Punctuator' && ')]}'.includes(text))) depth--;
    if (words.push({ text, depth }) === most) break;
    if (type === 'TemplateHead' || (type === 'Punctuator' && '([{'.includes(text))) depth++;
  }
  return words;
}

function closerOf(words: readonly Word[], opener: number): number {
  let index = opener + 1;
  while (index < words.length && words[index]!.depth > words[opener]!.depth) index++;
  return index;
}

/** Whether the constructor starts here. A static method or a field's initial value may use the same word. */
function startsConstructor(words: readonly Word[], index: number): boolean {
  const { text, depth } = words[index]!;
  return (
    depth === 1 &&
    ['constructor', '"constructor"', "'constructor'"].includes(text) &&
    words[index + 1]?.text === '(' &&
    words[closerOf(words, index + 1) + 1]?.text === '{' &&
    !['static', 'function', 'async', '*', 'get', 'set'].includes(words[index - 1]!.text)
  );
}

function signatureFrom(words: readonly Word[], depth: number): Signature {
  const opener = words.findIndex((word) => word.depth === depth && (word.text === '(' || word.text === '=>'));
  if (words[opener]?.text !== '(') return { mayBeLeftOut: [false], isWrapper: false, forwardsToSuper: false };
  const closer = closerOf(words, opener);
  const parameters: string[][] = [[]];
  for (const word of words.slice(opener + 1, closer).filter((each) => each.depth === depth + 1)) {
    if (word.text === ',') parameters.push([]);
    else parameters.at(-1)!.push(word.text);
  }
  const [first = []] = parameters;
  const body = words.slice(closer).map(({ text }) => text);
  const all = first[0] === '...' ? first[1] : first.length === 0 ? 'arguments' : undefined;
  const isHandedOn = (text: string, index: number): boolean =>
    text === all && ['...', ','].includes(body[index - 1]!) && [')', ','].includes(body[index + 1]!);
  return {
    mayBeLeftOut: parameters
      .filter((each) => each.length > 0)
      .map((each) => each[0] === '...' || each.includes('=')),
    isWrapper: body.some(isHandedOn),
    forwardsToSuper: body.some(
      (text, index) => text === 'super' && body[index + 1] === '(' && body[index + 2] === '...',
    ),
  };
}
