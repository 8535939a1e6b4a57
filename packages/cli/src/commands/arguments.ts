import { parseArgs } from 'node:util';
import { messageOf, wrongUsage } from '../support/failure';

const FLAGS = {
  profile: { type: 'string', multiple: true },
  classpath: { type: 'string', multiple: true },
  export: { type: 'string' },
  json: { type: 'boolean' },
  strict: { type: 'boolean' },
  'ignore-warnings': { type: 'string', multiple: true },
  watch: { type: 'boolean' },
  format: { type: 'string' },
  focus: { type: 'string' },
  out: { type: 'string' },
  check: { type: 'boolean' },
  project: { type: 'string', short: 'p' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean' },
} as const;

export type Flags = ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>['values'];

export const SHARED_FLAGS: readonly (keyof Flags)[] = ['profile', 'classpath', 'export'];

export const HELP = `Usage: haricot <command> <file> [options]

Shows how an app is wired, without building its beans. <file> exports the
configuration class, as JavaScript or as TypeScript (through ts-node or tsx).

Commands
  check <file>                 Report every wiring problem
    --json                       as JSON
    --format tsc                 as tsc prints errors, for an editor
    --watch                      again whenever a file changes
    --strict                     fail on warnings too
    --ignore-warnings <codes>    as the context's option ignoreWarnings; may repeat
  graph <file>                 Draw the beans and what they need
    --format <format>            tree (default), mermaid, dot, json or svg
    --focus <bean>               only that bean, what it needs, and who needs it
  why <file> <bean or file>    Explain a bean, or why it is not there
  resources [file] <pattern>   List what a location resolves to, and in which root
  index <file> --out <file>    Write the "modules" option for a bundled app
    --check                      write nothing, and fail if it is stale
  types                        Stamp tsc's output, for injection by type
    -p, --project <path>         the tsconfig.json of the build, or its folder
    --watch                      again whenever tsc writes

Options
  --profile <name>             Activate a profile; may repeat
  --classpath <entry>          Replace the default classpath; may repeat
  --export <name>              The configuration class, if the file exports several
  -h, --help                   Print this text
  --version                    Print the version

Exit code: 0 on success, 1 on problems, 2 on wrong usage.`;

export function parseArguments(args: string[]): { values: Flags; positionals: string[] } {
  // The strict parser's own hint for an unknown option is about positionals.
  for (const token of parseArgs({ args, options: FLAGS, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option') continue;
    if (!Object.hasOwn(FLAGS, token.name)) {
      throw wrongUsage(`There is no option ${token.rawName}. See haricot --help.`);
    }
    if (token.value === '') throw wrongUsage(`The value of ${token.rawName} is empty.`);
  }
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw wrongUsage(messageOf(error));
  }
}
