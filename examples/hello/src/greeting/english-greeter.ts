import { Component, Order } from 'haricot';
import type { Greeter } from './greeter';

@Component
@Order(1)
export class EnglishGreeter implements Greeter {
  greet(name: string): string {
    return `Hello, ${name}!`;
  }
}
