import { InjectionToken } from 'haricot';

export interface Clock {
  now(): Date;
}

/** An interface is gone at run time, so a token stands for it. */
export const CLOCK = new InjectionToken<Clock>('Clock');
