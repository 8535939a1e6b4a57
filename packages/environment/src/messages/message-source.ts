import { HaricotError } from '@haricot/core-io';
import { localeOf } from './locales';

/** How to look a message up. */
export interface MessageOptions {
  /** A tag such as `de-AT` or `de_AT`. The default is the process's locale. */
  locale?: string | Intl.Locale | undefined;
  /** The pattern to use when no bundle has the code. */
  defaultMessage?: string | undefined;
}

/** Gives texts by code and locale. It can be injected, and a context is one. */
export abstract class MessageSource {
  /**
   * The message with `{0}`, `{1,number}` and the like filled from `args`. With no `args` it is returned as written.
   * @throws `NO_SUCH_MESSAGE` without a message or a default; `INVALID_FORMAT` for a malformed pattern;
   * `INVALID_VALUE` for an argument that does not suit its format.
   */
  abstract getMessage(code: string, args?: readonly unknown[], options?: MessageOptions): string;
}

type MessageFormat = typeof import('./message-format');

/** The formats are loaded only by an app that asks for a message. */
let messageFormat: MessageFormat | undefined;

export const formatMessage: MessageFormat['formatMessage'] = (...args) =>
  (messageFormat ??= require('./message-format') as MessageFormat).formatMessage(...args);

/** Gives the default message for a code that no source has, or throws. `hints` runs only on failure. */
export function fallbackMessage(
  code: string,
  args: readonly unknown[] = [],
  { locale, defaultMessage }: MessageOptions = {},
  hints: () => string[] = () => ['Define a bean named "messageSource", or pass a defaultMessage.'],
): string {
  const name = JSON.stringify(code);
  if (defaultMessage !== undefined) {
    return formatMessage(defaultMessage, args, localeOf(locale), `The default message for ${name}`);
  }
  const headline = `There is no message ${name} for the locale ${localeOf(locale).baseName}.`;
  throw new HaricotError('NO_SUCH_MESSAGE', [headline, ...hints()].join('\n'));
}
