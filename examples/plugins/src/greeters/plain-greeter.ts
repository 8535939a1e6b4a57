import { Component } from 'haricot';
import { Greeter, Visitor } from '../api';

@Component
export class PlainGreeter extends Greeter {
  constructor(private readonly visitor: Visitor) {
    super();
  }

  greet(): string {
    return `Hello, ${this.visitor.name}.`;
  }
}
