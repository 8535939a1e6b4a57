import { realpathSync } from 'node:fs';
import type { Problem, Warning } from 'haricot';
import type { Flags } from './arguments';
import { askApp } from './ask-app';
import { staleFiles } from './stale-files';
import { Failure } from '../support/failure';
import { count, paint, toJson, type Outcome } from '../support/output';

export async function check(flags: Flags, file: string): Promise<Outcome> {
  let answer;
  try {
    answer = await askApp('inspection', file, flags);
  } catch (error) {
    // To a program that reads the report, an app that does not load is one more problem.
    if (!flags.json || !(error instanceof Failure) || error.exitCode === 2) throw error;
    return {
      output: toJson({ ok: false, problems: [{ code: error.code, message: error.message }] }),
      exitCode: 1,
    };
  }
  const { beans, problems } = answer.inspection;
  const warnings = [...answer.inspection.warnings, ...staleFiles(answer.inspection, realpathSync(file))];
  const hasWarnings = warnings.length > 0;
  const ok = problems.length === 0 && !(flags.strict && hasWarnings);
  const exitCode = ok ? 0 : 1;
  if (flags.json) return { output: toJson({ ok, problems, ...(hasWarnings && { warnings }) }), exitCode };
  const warned = hasWarnings
    ? [paint('bold', `${count(warnings.length, 'warning')}:`), ...warnings.map(describeWarning)]
    : [];
  if (problems.length === 0) {
    const verdict = `${paint('green', 'No problems')} in ${count(beans.length, 'bean')}.`;
    return { output: [verdict, ...warned].join('\n\n'), exitCode };
  }
  const headline = paint('bold', `The context cannot start: ${count(problems.length, 'problem')}.`);
  const lacksMetadata = answer.loader === 'tsx' && problems.some(({ code }) => code === 'UNKNOWN_TYPE');
  const advice = lacksMetadata
    ? [
        'If you build with tsc, check the compiled file: tsx, which may have loaded this one, emits no metadata.',
      ]
    : [];
  return {
    output: [headline, ...problems.map(describeProblem), ...advice, ...warned].join('\n\n'),
    exitCode,
  };
}

function describeWarning({ code, message, source }: Warning): string {
  const [headline, ...fix] = message.split('\n');
  return [`${paint('yellow', code)}: ${headline}${source ? `      ${source}` : ''}`, ...fix].join('\n   ');
}

export function describeProblem({ code, message }: Problem, index: number): string {
  return `${index + 1}) ${paint('red', code)}: ${message.replaceAll('\n', '\n   ')}`;
}
