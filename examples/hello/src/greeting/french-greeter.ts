import { Component, Order } from 'haricot';
import type { Greeter } from './greeter';

@Component
@Order(2)
export class FrenchGreeter implements Greeter {
  greet(name: string): string {
    return `Bonjour, ${name}!`;
  }
}
