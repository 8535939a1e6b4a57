import type { DeclarationFacts, FileFacts } from '@haricot/types';
import type { KnownFacts } from './fact-finder';

/** A declaration, and the facts of a class whose file mentions it. */
interface Mention {
  readonly declaration: DeclarationFacts;
  readonly known: KnownFacts;
}

/** The declarations that the files of a context's classes mention, by type id. Many contexts never ask for one. */
export class Declarations {
  private readonly byId = new Map<string, Mention>();
  private readonly files = new Set<FileFacts>();
  private readonly unindexed: KnownFacts[] = [];

  add(known: KnownFacts): void {
    if (this.files.has(known.file)) return;
    this.files.add(known.file);
    this.unindexed.push(known);
  }

  get(id: string): Mention | undefined {
    return this.indexed().get(id);
  }

  ids(): Iterable<string> {
    return this.indexed().keys();
  }

  private indexed(): Map<string, Mention> {
    for (const known of this.unindexed.splice(0)) {
      const { declarations, related = [] } = known.file;
      for (const declaration of [...declarations, ...related]) {
        // Only a file in which a type is an argument lists its supertypes.
        if (declaration.extends || !this.byId.has(declaration.id))
          this.byId.set(declaration.id, { declaration, known });
      }
    }
    return this.byId;
  }
}
