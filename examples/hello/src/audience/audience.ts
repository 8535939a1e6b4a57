export class Audience {
  constructor(readonly names: string[]) {}
}
