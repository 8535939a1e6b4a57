import type { Warnings } from '@haricot/core-io/internal';
import { xmlError, type Element } from './document';

const UNSUPPORTED = 'an expression in #{…} is not supported';
const FIX = 'Use a ${placeholder}, or a factory method.';

/** Refuses a value that Spring would evaluate. A key, or braces that span lines, may well be meant as text. */
export function checkExpressions(element: Element, warnings: Warnings): void {
  const { text, attributes, place } = element;
  if (text.split('\n').some(hasExpression)) throw xmlError(element, `${UNSUPPORTED}. ${FIX}`);
  if (hasExpression(text) || hasExpression(attributes.get('key') ?? ''))
    warnings.add('UNSUPPORTED_EXPRESSION', place, `${UNSUPPORTED}, and stays text`, FIX);
}

function hasExpression(text: string): boolean {
  const start = text.indexOf('#{');
  return start >= 0 && text.includes('}', start);
}
