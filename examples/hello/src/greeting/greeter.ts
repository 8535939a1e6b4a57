export interface Greeter {
  greet(name: string): string;
}
