// Guesses from a file's text whether it uses decorators, so that a scan need not run the files that do not.
import { bareCode } from '../annotations/bare-code';

/** Matches the compilers' decorator helpers by their whole names, so that `app.decorate(…)` does not match. */
const HELPERS =
  /(?<![\w$])(?:__(?:decorate|esDecorate|decorateClass|decorateElement|decoratorStart|legacyDecorateClassTS)|_ts_decorate|_decorate(?=\()|_?apply_?[dD]ecs\w*(?!\w)|_applyDecoratedDescriptor|_dec\d*(?= ?=)|_class\d* = class|addInitializer|Reflect\.decorate)(?:\$?\d+)?(?![\w$])/;
const DECORATOR = /(?<![\w$])@\s*[a-zA-Z_$(\u0080-\uffff]/;

/** JSX text may seem to open a comment or a template, which would hide the code after it. */
const DECORATOR_LINE = /^[ \t]*(?:export )?@[A-Z]/m;

/** A minifier leaves no helper's name, but it leaves a class with no space before it. */
const MINIFIED_CLASS = /[\w$]=class\b/;
const MINIFIED_LINE = 500;

/** Plain JavaScript applies a decorator by calling it. */
const STEREOTYPE_CALL = /(?<![\w$])(?:Component|Service|Repository|Controller|Configuration)\)?\(/;
const IMPORTS_HARICOT = /['"`/\\]haricot['"`/\\]/;

/** A quick first test. Most files without decorators do not match, and need no further test. */
const ANY_TRACE = /@|[dD]ec(?:orat|s|\d*\s?=)|addInitializer|class\b|haricot/;

/**
 * Matches tsc's helper where it is surely code: nothing before it, except a stamp, can open a comment or a template.
 */
const PLAIN_HELPER = /^(?:\/\*haricot:.*?\/\*>haricot\*\/)?[^/`\\]{0,4000}?\nvar __decorate = /;

/** Whether a source text may declare a component. In doubt, the answer is yes. */
export function mayUseDecorators(source: string, isJsx: boolean): boolean {
  if (!ANY_TRACE.test(source)) return false;
  if (PLAIN_HELPER.test(source)) return true;
  if (isJsx && DECORATOR_LINE.test(source)) return true;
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
