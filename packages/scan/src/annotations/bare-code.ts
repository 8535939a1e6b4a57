/** In JSX text, `image/*` opens no comment. */
const MARK = /\/\/.*|(?<!\w)\/\*|['"`{}/]/g;

/** These match what follows each opening mark. They always match, and capture the closing mark if there is one. */
const BODIES: Record<string, RegExp> = {
  '/*': /[^]*?(?:(\*\/)|$)/y,
  "'": /(?:[^'\\\n\r]|\\\r\n|\\[^])*(')?/y,
  '"': /(?:[^"\\\n\r]|\\\r\n|\\[^])*(")?/y,
  '`': /(?:[^`\\$]|\\[^]|\$(?!\{))*(`|\$\{)?/y,
  '/': /(?:[^/\\[\n\r]|\\.|\[(?:[^\]\\\n\r]|\\.)*\]?)*(\/)?/y,
};
const BEFORE_REGEX = /(?:^|[(,=:[!&|?{;>]|\b(?:return|case|typeof))\s*$/;

/** Strips comments, strings, template text and regular expressions from source code, in linear time. */
export function bareCode(source: string): string {
  let code = '';
  /** The end of `code` is kept apart, because reading from a string that is still being joined is slow. */
  let tail = '';
  let position = source.startsWith('#!') ? Math.max(source.indexOf('\n'), 0) : 0;
  /** For each open brace, whether closing it returns to a template. */
  const braces: boolean[] = [];
  /** How far each mark's end was sought in vain, so that no stretch is searched twice. */
  const unclosedUntil: Record<string, number> = {};

  /** Skips past the closing mark and returns it. An opening mark that is never closed counts as plain text. */
  const skipBody = (mark: string): string | undefined => {
    if (position < (unclosedUntil[mark] ?? 0)) return undefined;
    const body = BODIES[mark]!;
    body.lastIndex = position;
    const end = body.exec(source)![1];
    if (end) position = body.lastIndex;
    else unclosedUntil[mark] = body.lastIndex;
    return end;
  };

  for (;;) {
    MARK.lastIndex = position;
    const match = MARK.exec(source);
    if (!match) return code + source.slice(position);
    const [mark] = match;
    const piece = source.slice(position, match.index);
    const before = (tail + piece).trimEnd().slice(-10);
    position = MARK.lastIndex;

    let kept = mark;
    if (mark === '{') braces.push(false);
    else if (mark === '`' || (mark === '}' && braces.pop())) {
      const opensCode = skipBody('`') === '${';
      if (opensCode) braces.push(true);
      kept += opensCode ? '{' : '';
    } else if (mark === '/') {
      if (BEFORE_REGEX.test(before)) skipBody(mark);
    } else if (mark.startsWith('//')) kept = ' ';
    else if (mark !== '}' && skipBody(mark)) kept = mark === '/*' ? ' ' : '""';
    code += piece + kept;
    tail = before + kept;
  }
}
