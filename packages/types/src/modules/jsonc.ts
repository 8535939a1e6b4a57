import { basename } from 'node:path';
import { BrokenFile } from './unresolved';

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\.)*"|[-+.\w]+|\S/g;
const SCALAR = /^(".*"|true|false|null|-?\d[-+.\deE]*)$/;

/**
 * Throws unless the text is JSON, allowing comments and trailing commas. get-tsconfig would guess, and lose `paths`
 * silently.
 */
export function checkJsonc(path: string, text: string): void {
  const tokens = [...text.matchAll(TOKEN)].filter(([token]) => !/^\/[/*]/.test(token));
  let next = 0;
  const peek = (): string => tokens[next]?.[0] ?? '';
  const take = (token: string): boolean => peek() === token && ++next > 0;

  function fail(expected: string): never {
    const lines = text.slice(0, tokens[next]?.index).split('\n');
    const position = `:${lines.length}:${lines.at(-1)!.length + 1}`;
    throw new BrokenFile(
      'INVALID_FORMAT',
      path,
      basename(path),
      `is no valid JSON: expected ${expected}`,
      position,
    );
  }

  function value(): void {
    const close = take('{') ? '}' : take('[') ? ']' : undefined;
    if (!close) return SCALAR.test(peek()) ? void next++ : fail('a value');
    while (!take(close)) {
      if (close === '}') {
        if (!/^".*"$/.test(peek())) fail('a name in double quotes, or "}"');
        next++;
        if (!take(':')) fail('":"');
      }
      value();
      if (!take(',') && peek() !== close) fail(`"," or "${close}"`);
    }
  }

  if (tokens.length === 0) return;
  if (peek() !== '{') fail('"{"');
  value();
  if (next < tokens.length) fail('the end');
}
