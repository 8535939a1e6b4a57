import { Component } from 'haricot';
import { CLOCK, type Clock } from './clock';

@Component({ provides: [CLOCK] })
export class SystemClock implements Clock {
  now(): Date {
    return new Date();
  }
}
