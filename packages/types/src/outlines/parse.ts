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

const ENDS_IN_DECORATOR = /@[\w$.]+(\([^]*\))?\s*(\/[/*][^]*)?$/;

/** `shown` is the text as the parser gets it, with every position kept. */
export function parse(text: string, dialect: Dialect, shown = text): FileOutline | SyntaxFault {
  const faults: SyntaxFault[] = [];
  // Each grammar of decorators has forms that the other refuses.
  for (const decorators of ['decorators', 'decorators-legacy'] as const) {
    try {
      return outlineOf(programOf(shown, dialect, decorators), text, dialect.isDeclaration);
    } catch (error) {
      const { message, loc } = error as {
        message: string;
        loc?: { line: number; column: number; index: number };
      };
      // Babel refuses a decorator on a rest parameter, which tsc accepts.
      const before = shown.slice(0, loc?.index);
      if (shown.startsWith('...', before.length) && ENDS_IN_DECORATOR.test(before))
        return parse(text, dialect, `${before}   ${shown.slice(before.length + 3)}`);
      const fault = message.replace(/\.? \(\d+:\d+\)$/, '');
      faults.push({ fault, line: loc?.line ?? 1, column: (loc?.column ?? 0) + 1 });
    }
  }
  return faults.sort((a, b) => b.line - a.line || b.column - a.column)[0]!;
}

export function programOf(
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
