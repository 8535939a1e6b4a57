import { realpathSync } from 'node:fs';
import { WARNING_CODES } from '@haricot/core-io/internal';
import type { Problem, Warning } from 'haricot';
import { Failure, wrongUsage } from '../support/failure';
import { count, paint, toJson, type CommandOutput } from '../support/output';
import type { Flags } from './arguments';
import { askApp, locate } from './ask-app';
import { staleFiles } from './stale-files';
import { findingOf, toTscFormat } from './tsc-format';
import { watch } from './watch';

export async function check(flags: Flags, file: string): Promise<CommandOutput> {
  if (flags.format !== undefined && flags.format !== 'tsc')
    throw wrongUsage(`There is no format "${flags.format}". haricot check has --format tsc, and --json.`);
  if (flags.json && (flags.format || flags.watch))
    throw wrongUsage(`--json does not go with ${flags.watch ? '--watch' : '--format'}.`);
  const unknown = ignoredCodes(flags).find((code) => !WARNING_CODES.some((known) => known === code));
  if (unknown !== undefined)
    throw wrongUsage(`There is no warning "${unknown}". The codes are: ${WARNING_CODES.join(', ')}.`);
  // A wrong name ends even a watch, though the file may be gone for a while later on.
  locate(file);
  return flags.watch
    ? watch(file, flags, (signal) => checkOnce(flags, file, signal))
    : checkOnce(flags, file);
}

async function checkOnce(flags: Flags, file: string, signal?: AbortSignal): Promise<CommandOutput> {
  let answer;
  try {
    answer = await askApp('inspection', file, flags, { signal });
  } catch (error) {
    // To a program that reads the report, an app that does not load is one more problem.
    if (!(error instanceof Failure) || (error.exitCode === 2 && !flags.watch)) throw error;
    if (flags.format) return { output: toTscFormat('error', findingOf(error), file), exitCode: 1 };
    if (!flags.json) throw error;
    return {
      output: toJson({ ok: false, problems: [{ code: error.code, message: error.message }] }),
      exitCode: 1,
    };
  }
  const { beans, problems } = answer.inspection;
  const warnings = [
    ...answer.inspection.warnings,
    ...staleFiles(answer.inspection, realpathSync(file)),
  ].filter(({ code }) => !ignoredCodes(flags).includes(code));
  const hasWarnings = warnings.length > 0;
  const ok = problems.length === 0 && !(flags.strict && hasWarnings);
  const exitCode = ok ? 0 : 1;
  if (flags.json) return { output: toJson({ ok, problems, ...(hasWarnings && { warnings }) }), exitCode };
  if (flags.format) {
    const lines = [
      ...problems.map((problem) => toTscFormat('error', problem, file)),
      ...warnings.map((warning) => toTscFormat('warning', warning, file)),
    ];
    return { output: lines.join('\n') || `No problems in ${count(beans.length, 'bean')}.`, exitCode };
  }
  const warned = hasWarnings
    ? [
        paint('bold', `${count(warnings.length, 'warning')}:`),
        ...warnings.map(describeWarning),
        howToIgnore(warnings),
      ]
    : [];
  if (problems.length === 0) {
    const verdict = `${paint('green', 'No problems')} in ${count(beans.length, 'bean')}.`;
    return { output: [verdict, ...warned].join('\n\n'), exitCode };
  }
  const headline = paint('bold', `The context cannot start: ${count(problems.length, 'problem')}.`);
  const lacksMetadata = answer.loader === 'tsx' && problems.some(({ code }) => code === 'UNKNOWN_TYPE');
  const hints = lacksMetadata
    ? [
        'If you build with tsc, check the compiled file: tsx, which may have loaded this one, emits no metadata.',
      ]
    : [];
  return {
    output: [headline, ...problems.map(describeProblem), ...hints, ...warned].join('\n\n'),
    exitCode,
  };
}

function ignoredCodes(flags: Flags): string[] {
  return flags['ignore-warnings']?.flatMap((list) => list.split(',')) ?? [];
}

function howToIgnore(warnings: readonly Warning[]): string {
  const codes = [...new Set(warnings.map(({ code }) => code))].join();
  return `To accept a warning, pass --ignore-warnings ${codes} here, and the option ignoreWarnings to the context.`;
}

function describeWarning({ code, message, source }: Warning): string {
  const [headline, ...fix] = message.split('\n');
  return [`${paint('yellow', code)}: ${headline}${source ? `      ${source}` : ''}`, ...fix].join('\n   ');
}

export function describeProblem({ code, message }: Problem, index: number): string {
  return `${index + 1}) ${paint('red', code)}: ${message.replaceAll('\n', '\n   ')}`;
}
