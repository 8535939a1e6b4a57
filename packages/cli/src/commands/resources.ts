import { Failure } from '../support/failure';
import { paint, printable, type CommandOutput } from '../support/output';
import { displayPath } from '../support/paths';
import type { Flags } from './arguments';
import { askApp } from './ask-app';

const WIDEST_COLUMN = 60;

export async function resources(flags: Flags, ...operands: string[]): Promise<CommandOutput> {
  const pattern = operands.at(-1)!;
  const { roots, matches } = await askApp('resources', operands.at(-2), flags, { pattern });
  if (matches.length === 0) {
    const lines = roots.map((root) => `  ${displayPath(root)}`);
    throw new Failure(['Nothing matches. The classpath roots are:', ...lines].join('\n'));
  }
  const width = matches.reduce((widest, { location }) => Math.max(widest, location.length), 0);
  const lines = matches.map(({ location, root }) =>
    root === undefined
      ? printable(location)
      : `${printable(location).padEnd(Math.min(width, WIDEST_COLUMN))}  ${paint('dim', `in ${displayPath(root)}`)}`,
  );
  return { output: lines.join('\n') };
}
