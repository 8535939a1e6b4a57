import { randomUUID } from 'node:crypto';

/** One visitor's beans. */
export class Session {
  readonly id = randomUUID();
  readonly beans = new Map<string, unknown>();
  readonly destroyers: (() => Promise<void>)[] = [];
  lastUsed = Date.now();
}
