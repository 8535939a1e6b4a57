import { Component, Order } from 'haricot';
import { Greeter } from './greeter';

@Component
@Order(1)
export class EnglishGreeter extends Greeter {
  greet(name: string): string {
    return `Hello, ${name}!`;
  }
}
