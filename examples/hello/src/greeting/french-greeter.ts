import { Component, Order } from 'haricot';
import { Greeter } from './greeter';

@Component
@Order(2)
export class FrenchGreeter extends Greeter {
  greet(name: string): string {
    return `Bonjour, ${name}!`;
  }
}
