import { Component } from 'haricot';
import type { Clock } from './clock';

@Component
export class SystemClock implements Clock {
  now(): Date {
    return new Date();
  }
}
