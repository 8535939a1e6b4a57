import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { HELP, parseArguments, SHARED_FLAGS, type Flags } from './commands/arguments';
import { check } from './commands/check';
import { graph } from './commands/graph';
import { resources } from './commands/resources';
import { types } from './commands/types';
import { why } from './commands/why';
import { writeIndex } from './commands/write-index';
import { Failure, wrongUsage } from './support/failure';
import type { CommandOutput } from './support/output';

interface Command {
  /** Those in square brackets may be left out. */
  readonly operands: readonly string[];
  readonly flags: readonly (keyof Flags)[];
  readonly run: (flags: Flags, ...operands: string[]) => CommandOutput | Promise<CommandOutput>;
}

const COMMANDS = new Map<string, Command>([
  [
    'check',
    { operands: ['<file>'], flags: ['json', 'strict', 'ignore-warnings', 'format', 'watch'], run: check },
  ],
  ['graph', { operands: ['<file>'], flags: ['format', 'focus'], run: graph }],
  ['why', { operands: ['<file>', '<bean or file>'], flags: [], run: why }],
  ['resources', { operands: ['[file]', '<pattern>'], flags: [], run: resources }],
  ['index', { operands: ['<file>'], flags: ['out', 'check'], run: writeIndex }],
  ['types', { operands: [], flags: ['project', 'watch'], run: types }],
]);

async function main(args: string[]): Promise<CommandOutput> {
  const { values: flags, positionals } = parseArguments(args);
  const [name, ...operands] = positionals;
  if (flags.help) return { output: HELP };
  if (flags.version) {
    const manifest = readFileSync(join(__dirname, '..', 'package.json'), 'utf8');
    return { output: (JSON.parse(manifest) as { version: string }).version };
  }
  if (name === undefined) throw wrongUsage(HELP);

  const command = COMMANDS.get(name);
  if (!command) {
    throw wrongUsage(`There is no command "${name}". The commands are: ${[...COMMANDS.keys()].join(', ')}.`);
  }
  const loadsApp = command.operands.length > 0;
  const accepted: string[] = [...(loadsApp ? SHARED_FLAGS : []), ...command.flags];
  const stray = Object.keys(flags).find((flag) => !accepted.includes(flag));
  if (stray) throw wrongUsage(`haricot ${name} has no option --${stray}. See haricot --help.`);
  const required = command.operands.filter((operand) => operand.startsWith('<'));
  if (
    operands.length < required.length ||
    operands.length > command.operands.length ||
    operands.includes('')
  ) {
    const hint = name === 'resources' ? '\nQuote the pattern, so that the shell does not expand it.' : '';
    throw wrongUsage(`Usage: haricot ${[name, ...command.operands].join(' ')} [options]${hint}`);
  }
  return command.run(flags, ...operands);
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may leave early.
  if (error.code === 'EPIPE') return;
  console.error(`Cannot write the output: ${error.message}`);
  process.exitCode = 1;
});

// No process.exit(): it would cut off what a pipe has not taken yet.
main(process.argv.slice(2)).then(
  ({ output, exitCode }) => {
    process.exitCode = exitCode;
    process.stdout.write(`${output}\n`);
  },
  (error: unknown) => {
    process.exitCode = error instanceof Failure ? error.exitCode : 1;
    console.error(error instanceof Failure ? error.message : error);
  },
);
