import { attempt, Unresolved } from '../modules/unresolved';
import type { Program } from './program';
import type { Scope } from './scope';

/** One `export *`, and those that led to it. */
export interface ExportStar {
  readonly owner: Scope;
  readonly from: string;
  readonly isTypeOnly?: boolean;
  readonly previous?: ExportStar;
}

/**
 * Finds which `export *` of a module provides a name. It opens the modules one by one until the name turns up, and
 * remembers what it has seen, so that many names cost no more than one pass.
 */
export class Barrel {
  /** Modules with `export =`, whose names cannot be listed. */
  readonly unlisted: ExportStar[] = [];
  /** The first module that could not be opened: a name that is not found may be in there. */
  failure?: Unresolved;
  private readonly stars = new Map<string, ExportStar>();
  private readonly opened = new Set<Scope>();
  private readonly waiting: ExportStar[] = [];

  constructor(
    scope: Scope,
    private readonly program: Program,
  ) {
    this.open(scope);
  }

  starOf(name: string): ExportStar | undefined {
    while (!this.stars.has(name) && this.waiting.length > 0) {
      const star = this.waiting.pop()!;
      const module = attempt(() => this.program.module(star.from, star.owner.file));
      if (module instanceof Unresolved) this.failure ??= module;
      else for (const scope of module) this.open(scope, star);
    }
    return this.stars.get(name);
  }

  private open(scope: Scope, star?: ExportStar): void {
    if (this.opened.has(scope)) return;
    this.opened.add(scope);
    if (star) {
      for (const name of scope.exports.keys()) if (!this.stars.has(name)) this.stars.set(name, star);
      if (scope.block.assigned) this.unlisted.push(star);
    }
    for (const { from, isTypeOnly } of (scope.block.stars ?? []).toReversed()) {
      this.waiting.push({ owner: scope, from, isTypeOnly: isTypeOnly ?? star?.isTypeOnly, previous: star });
    }
  }
}
