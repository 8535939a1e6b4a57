import { Component } from 'haricot';

export interface Timing {
  calls: number;
  totalMs: number;
}

@Component
export class Timings {
  private readonly byMethod = new Map<string, Timing>();

  record(method: string, ms: number): void {
    const { calls, totalMs } = this.byMethod.get(method) ?? { calls: 0, totalMs: 0 };
    this.byMethod.set(method, { calls: calls + 1, totalMs: totalMs + ms });
  }

  totals(): Record<string, Timing> {
    return Object.fromEntries(this.byMethod);
  }
}
