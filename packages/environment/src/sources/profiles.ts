import { HaricotError } from '@haricot/core-io';
import { quoteKey } from '../settings/secrets';
import { MAX_DEPTH } from '../settings/setting';

/** As in Spring, `&` and `|` have no precedence: mixing them takes parentheses. */
export function matchesExpression(expression: string, active: readonly string[], origin?: string): boolean {
  const tokens = expression
    .split(/([()&|!])/)
    .map((token) => token.trim())
    .filter((token) => token !== '');
  let position = 0;

  function malformed(reason: string): HaricotError {
    const message = `the profile expression ${quoteKey(expression)} is malformed: ${reason}`;
    const place = origin === undefined ? '' : `\nIt is set in ${origin}`;
    return new HaricotError('INVALID_FORMAT', `${message}${place}\nWrite it like "prod & !(eu | us)".`);
  }

  function operand(depth: number): boolean {
    if (depth > MAX_DEPTH) {
      const message = `the profile expression ${quoteKey(expression)} nests more than ${MAX_DEPTH} levels deep`;
      throw new HaricotError('LIMIT_EXCEEDED', message);
    }
    const token = tokens[position++];
    if (token === '!') return !operand(depth + 1);
    if (token === '(') {
      const result = sequence(depth + 1);
      if (tokens[position++] !== ')') throw malformed('a ")" is missing');
      return result;
    }
    if (token === undefined || /[)&|]/.test(token)) throw malformed('a profile name is missing');
    if (/[\s,]/.test(token)) throw malformed('names need "&" or "|" between them');
    return active.includes(token);
  }

  function sequence(depth: number): boolean {
    let result = operand(depth);
    const operator = tokens[position];
    while (tokens[position] === '&' || tokens[position] === '|') {
      if (tokens[position++] !== operator) throw malformed('mixing "&" and "|" needs parentheses');
      const next = operand(depth);
      result = operator === '&' ? result && next : result || next;
    }
    return result;
  }

  const result = sequence(0);
  if (position < tokens.length) throw malformed(`${quoteKey(tokens[position]!)} is unexpected`);
  return result;
}

/** The names in a comma-separated text. One that no expression could match is refused. */
export function profileNames(text: string, origin: string): string[] {
  const names = text.split(',').map((name) => name.trim());
  const invalid = names.find((name) => /[\s()&|!]/.test(name));
  if (invalid === undefined) return names.filter((name) => name !== '');
  const message = `${quoteKey(invalid)} is not a profile name\nIt is set in ${origin}`;
  throw new HaricotError('INVALID_VALUE', `${message}\nList plain names, like "prod,eu".`);
}
