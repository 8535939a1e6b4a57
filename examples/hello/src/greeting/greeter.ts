export abstract class Greeter {
  abstract greet(name: string): string;
}
