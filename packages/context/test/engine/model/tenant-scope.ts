import type { CustomScope } from 'haricot';
import type { Checker } from './checker';

/** A custom scope as the manual describes it, with one bean for each tenant. */
export class TenantScope implements CustomScope {
  private readonly beans = new Map<string, unknown>();
  private readonly callbacks: (() => Promise<void>)[] = [];

  constructor(private readonly checker: Checker) {}

  get(name: string, create: () => unknown): unknown {
    const key = `${this.checker.tenant} ${name}`;
    if (!this.beans.has(key)) this.beans.set(key, create());
    return this.beans.get(key);
  }

  remove(name: string): unknown {
    return this.beans.delete(`${this.checker.tenant} ${name}`);
  }

  registerDestructionCallback(_name: string, destroy: () => Promise<void>): void {
    this.callbacks.push(destroy);
  }

  async end(onFailure: (error: unknown) => void): Promise<void> {
    for (const destroy of this.callbacks.splice(0).reverse()) await destroy().catch(onFailure);
    this.beans.clear();
  }
}
