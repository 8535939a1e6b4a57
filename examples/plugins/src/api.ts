// What plugins may use. They import it by the host's package name, and get the host's own classes.
import { Component } from 'haricot';

export abstract class Greeter {
  abstract greet(): string;
}

@Component
export class Visitor {
  readonly name = 'Ada';
}
