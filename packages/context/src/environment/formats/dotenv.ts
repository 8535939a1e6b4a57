import type { Setting } from '../settings/setting';
import { malformed } from './tree';

const ASSIGNMENT = /^\s*(?:export\s+)?([\p{L}\p{N}_.-]+)(?:\s*=|:\s)\s*/u;
const NOTHING = /^\s*(#|$)/;

/** dotenv reads the values. The statements are found here, as it gives no lines and skips what it can't read. */
export function parseDotenv(text: string, file: string): Setting[] {
  const { parse } = require('dotenv') as typeof import('dotenv');
  const lines = text.split('\n');
  const settings: Setting[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index]!;
    if (NOTHING.test(line)) continue;
    const origin = `${file}:${index + 1}`;
    const assignment = ASSIGNMENT.exec(line);
    if (!assignment) throw malformed(origin, '.env', 'expected NAME=value');
    let value = line.slice(assignment[0].length);
    const quote = /^["'`]/.exec(value)?.[0];
    for (let rest = value.slice(1); quote && !closes(rest, quote); value += `\n${rest}`) {
      if (++index === lines.length) throw malformed(origin, '.env', 'the quote is never closed');
      rest = lines[index]!;
    }
    settings.push({ key: assignment[1]!, text: parse(`KEY=${value}`, { fast: true }).KEY ?? '', origin });

    function closes(rest: string, mark: string): boolean {
      const end = rest.search(new RegExp(`(?<!\\\\)${mark}|${mark}\\s*$`));
      if (end < 0 || NOTHING.test(rest.slice(end + 1))) return end >= 0;
      throw malformed(origin, '.env', 'text follows the closing quote. Use another kind of quote around it');
    }
  }
  return settings;
}
