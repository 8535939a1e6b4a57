import { isDue, type BeanSpec, type Stage, type When } from './app';

export class PlantedError extends Error {}

/** Says when, in one run, a bean waits, fails or changes its class. */
export class Schedule {
  /** The messages of failed destroy hooks that neither a caller nor the logger has got yet. */
  readonly unreported = new Set<string>();
  private readonly counts = new Map<string, number>();

  constructor(private readonly beans: BeanSpec[]) {}

  turnsToWait(index: number, place: string): number | undefined {
    const { waits } = this.beans[index]!;
    if (waits?.in !== place && waits?.in !== 'everyStep') return undefined;
    return this.isDue(`wait ${index} ${place}`, waits.when) ? waits.turns : undefined;
  }

  isFailureDue(index: number, stage: Stage): boolean {
    const { fails } = this.beans[index]!;
    return fails?.in === stage && this.isDue(`failure ${index}`, fails.when);
  }

  isOtherClassDue(index: number): boolean {
    return this.beans[index]!.variesClass && this.isDue(`class ${index}`, 'hot');
  }

  destroyFailure(): PlantedError {
    const message = `Planted in destroy hook ${this.count('destroy')}.`;
    this.unreported.add(message);
    return new PlantedError(message);
  }

  /** Whether the text is the first news of a failed destroy hook. */
  markReported(text: string): boolean {
    const told = [...this.unreported].filter((message) => text.includes(message));
    for (const message of told) this.unreported.delete(message);
    return told.length > 0;
  }

  private isDue(what: string, when: When): boolean {
    return isDue(when, this.count(what));
  }

  private count(what: string): number {
    const count = (this.counts.get(what) ?? 0) + 1;
    this.counts.set(what, count);
    return count;
  }
}
