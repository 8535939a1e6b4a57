// The few facts about a constructor that only its text tells. None of them is a name, so they survive a minifier.

const textOf = (callable: unknown): string => Function.prototype.toString.call(callable);

export function isClassSyntax(type: unknown): boolean {
  return /^class\b/.test(textOf(type));
}

export function hasOwnConstructor(type: unknown): boolean {
  return /\bconstructor\s*\(/.test(textOf(type));
}

/** As a mixin's constructor does, and the one that a compiler writes for field initialisers. */
export function forwardsArguments(type: unknown): boolean {
  return /\bsuper\(\s*\.\.\./.test(textOf(type));
}

export function mentions(type: unknown, word: string): boolean {
  return textOf(type).includes(word);
}

/** Whether a parameter has a default value or is the rest. `length` only tells that of the first such one. */
export function hasDefault(callable: unknown, index: number): boolean {
  if (typeof callable !== 'function') return false;
  if (index === callable.length) return true;
  const text = textOf(callable);
  const list = text.slice(Math.max(isClassSyntax(callable) ? text.search(/\bconstructor\s*\(/) : 0, 0));
  let depth = 0;
  let position = 0;
  for (const [token] of list.matchAll(/\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\.|(?!\1).)*\1|\.\.\.|[()[\]{},=]/g)) {
    if ('([{'.includes(token)) depth++;
    else if (')]}'.includes(token) && --depth === 0) break;
    else if (depth === 1 && token === ',') position++;
    else if (depth === 1 && position === index && (token === '=' || token === '...')) return true;
  }
  return false;
}
