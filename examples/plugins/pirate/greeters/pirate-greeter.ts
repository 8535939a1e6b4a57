import { Greeter, Visitor } from 'greeting-host';
import { Component } from 'haricot';
import words from './words.json';

@Component
export class PirateGreeter extends Greeter {
  constructor(private readonly visitor: Visitor) {
    super();
  }

  greet(): string {
    return `${words.hello}, ${this.visitor.name}!`;
  }
}
