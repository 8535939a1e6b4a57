import { InjectionToken } from 'haricot';
import type { Logger } from 'pino';

/** pino's `Logger` is only a type, so a token stands for it. */
export const LOG = new InjectionToken<Logger>('Logger');
