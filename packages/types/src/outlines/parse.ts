import type * as Babel from '@babel/parser';
import type { FileOutline } from './outline';
import { outlineOf } from './outliner';

export interface Dialect {
  readonly isDeclaration: boolean;
  readonly hasJsx: boolean;
}

export interface SyntaxFault {
  readonly fault: string;
  readonly line: number;
  readonly column: number;
}

/**
 * Babel recovers from these errors, but they mean broken syntax. The others that it recovers from are a type checker's
 * business.
 */
const BROKEN_SYNTAX = /^(MissingSemicolon|UnexpectedToken|Unterminated)/;

export function parse(text: string, dialect: Dialect): FileOutline | SyntaxFault {
  const faults: SyntaxFault[] = [];
  // Each grammar of decorators has forms that the other refuses.
  for (const decorators of ['decorators', 'decorators-legacy'] as const) {
    try {
      return outlineOf(programOf(text, dialect, decorators), text, dialect.isDeclaration);
    } catch (error) {
      const { message, loc } = error as { message: string; loc?: { line: number; column: number } };
      const fault = message.replace(/\.? \(\d+:\d+\)$/, '');
      faults.push({ fault, line: loc?.line ?? 1, column: (loc?.column ?? 0) + 1 });
    }
  }
  return faults.sort((a, b) => b.line - a.line || b.column - a.column)[0]!;
}

function programOf(
  text: string,
  dialect: Dialect,
  decorators: Babel.ParserPlugin,
): Babel.ParseResult['program'] {
  const { program, errors } = (require('@babel/parser') as typeof Babel).parse(text, {
    sourceType: 'module',
    errorRecovery: true,
    attachComment: false,
    plugins: [
      ['typescript', { dts: dialect.isDeclaration }],
      decorators,
      'decoratorAutoAccessors',
      'deferredImportEvaluation',
      ...(dialect.hasJsx ? (['jsx'] as const) : []),
    ],
  });
  const broken = errors?.find(({ reasonCode }) => BROKEN_SYNTAX.test(reasonCode));
  if (broken) throw broken;
  return program;
}
