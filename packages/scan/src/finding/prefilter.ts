/** The compilers' helpers, by whole name, so that `app.decorate(…)` is none. */
const HELPERS =
  /(?<![\w$])(?:__(?:decorate|esDecorate|decorateClass|decorateElement|decoratorStart|legacyDecorateClassTS)|_ts_decorate|_decorate(?=\()|_?apply_?[dD]ecs\w*|_applyDecoratedDescriptor|_dec\d*(?= ?=)|_class\d* = class|addInitializer|Reflect\.decorate)(?:\$?\d+)?(?![\w$])/;
const DECORATOR = /(?<![\w$])@\s*[a-zA-Z_$(\u0080-\uffff]/;

/** A minifier leaves no helper's name, but it leaves a class with no space before it. */
const MINIFIED_CLASS = /[\w$]=class\b/;
const MINIFIED_LINE = 500;

/** Plain JavaScript applies a decorator by calling it. */
const STEREOTYPE_CALL = /(?<![\w$])(?:Component|Service|Repository|Controller|Configuration)\)?\(/;
const IMPORTS_HARICOT = /['"`/\\]haricot['"`/\\]/;

/** A quick first test, which most files without decorators fail. */
const ANY_TRACE = /@|[dD]ec(?:orat|s|\d*\s?=)|addInitializer|class\b|haricot/;

/** In JSX text, `image/*` opens no comment. */
const NOT_CODE = /\/\/.*|(?<!\w)\/\*[^]*?\*\/|'(?:[^'\\\n\r]|\\[^])*'|"(?:[^"\\\n\r]|\\[^])*"|[`{}/]/g;
const TEMPLATE_TEXT = /(?:[^`\\$]|\\[^]|\$(?!\{))*(`|\$\{)/y;
const REGEX_LITERAL = /(?:[^/\\[\n\r]|\\.|\[(?:[^\]\\\n\r]|\\.)*\])+\//y;
const BEFORE_REGEX = /(?:^|[(,=:[!&|?{;>]|\b(?:return|case|typeof))\s*$/;

/** Whether a source text may declare a component. In doubt it says yes. */
export function mayUseDecorators(source: string): boolean {
  if (!ANY_TRACE.test(source)) return false;
  let code = source;
  try {
    code = bareCode(source);
  } catch {
    // A literal of many megabytes overflows the regex engine's stack. The raw text errs on the safe side.
  }
  return (
    HELPERS.test(code) ||
    DECORATOR.test(code) ||
    MINIFIED_CLASS.test(code) ||
    (STEREOTYPE_CALL.test(code) && IMPORTS_HARICOT.test(source)) ||
    (/\bclass\b/.test(code) && code.split('\n').some((line) => line.length > MINIFIED_LINE))
  );
}

/** The text without comments, strings, template text and regular expressions. */
function bareCode(source: string): string {
  let code = '';
  /** The end of `code`, which would be slow to read from there. */
  let tail = '';
  let position = source.startsWith('#!') ? Math.max(source.indexOf('\n'), 0) : 0;
  /** For each open brace, whether closing it returns to a template. */
  const braces: boolean[] = [];

  const skip = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(source);
    if (match) position = pattern.lastIndex;
    return match;
  };

  for (let start = position, match; (match = skip(NOT_CODE)); start = position) {
    const [token] = match;
    const piece = source.slice(start, match.index);
    const before = (tail + piece).trimEnd().slice(-10);
    const kept = token.length === 1 ? token : token[0] === '/' ? ' ' : '""';
    code += piece + kept;
    tail = before + kept;
    if (token === '{') braces.push(false);
    else if (token === '`' || (token === '}' && braces.pop())) {
      if (skip(TEMPLATE_TEXT)?.[1] === '${') braces.push(true);
    } else if (token === '/' && BEFORE_REGEX.test(before)) {
      skip(REGEX_LITERAL);
    }
  }
  return code + source.slice(position);
}
