import { HaricotError } from '@haricot/core-io';
import { nodeModule } from '@haricot/core-io/internal';
import type { AbstractClass } from '@haricot/scan';
import { isTypeScript, originalsOf, siteOf, typesCacheFolder, usesOn } from '@haricot/scan/internal';
import type { ClassFacts, FileFacts, Resolver, StampData, Type } from '@haricot/types';
import { shapeOf } from '../reflection/class-shape';
import { ClassIds, declareOwnId } from './class-ids';
import { withIdentities } from './identities';
import { Staleness } from './staleness';
import { baseOf, stampedClassOf, stampedIds, stampOfFile } from './stamps';
import { argumentsOf, idOf, isSameId, rolesIn, substitute, typesIn } from './type-ids';

/** A class's facts, which are the types written in its source, and where they were found. */
export interface KnownFacts {
  readonly facts: ClassFacts;
  readonly file: FileFacts;
  /** The file that defines the class at run time. */
  readonly home: string | undefined;
  /** The root of the class's package. A bundle has none. */
  readonly root: string | undefined;
  /** The folder that the module paths in the facts are relative to. */
  readonly base: string | undefined;
  /** The stamp that held the facts. It is absent if they were read from the source. */
  readonly stamp?: StampData;
}

/** The facts of a class or of one of its base classes. `adapt` fills in the type arguments that subclasses give. */
export interface Inherited {
  readonly type: AbstractClass;
  readonly known: KnownFacts;
  readonly adapt: (type: Type) => Type;
  /** All the types that the class is written to be, with those arguments filled in. */
  readonly is: readonly Type[];
  /** The names of Haricot's own types among them. */
  readonly roles: readonly string[];
}

export interface MissingFacts {
  /** `unseen` means that the class's declaration shows no decorator, as when one is applied by a call. */
  readonly kind: 'unstamped' | 'unreadable' | 'unseen';
  /** The reason completes the sentence "The types of X are not known: …". */
  readonly why: string;
  readonly fix: string;
}

const RUN_IT =
  'Run "haricot types" after tsc. A bundle is made from that output, or with the plugin in haricot/esbuild,\n' +
  'and each of its components needs a name, at the top level of its file.';

/** The written types of a loaded class cannot change, so all contexts share the facts that one of them has found. */
const knownFacts = new WeakMap<AbstractClass, KnownFacts>();
const knownLineages = new WeakMap<AbstractClass, readonly Inherited[]>();

/**
 * Finds a class's facts, in a stamp or in the TypeScript file that runs, and associates classes with type ids. Each
 * context has its own associations, since two apps in one process may use the same id for different classes.
 */
export class FactFinder {
  private readonly found = new WeakMap<AbstractClass, KnownFacts | MissingFacts | undefined>();
  readonly classIds = new ClassIds(stampedIds);
  private readonly staleness = new Staleness();
  private resolver: Resolver | undefined;
  /** Maps what the resolver has read to the same with identities, so that a file's classes share one copy. */
  private readonly files = new Map<FileFacts, FileFacts>();

  /** Returns a class's facts or the reason why they are missing, or `undefined` if it has no decorator. */
  find(type: AbstractClass): KnownFacts | MissingFacts | undefined {
    const earlier = this.found.get(type);
    if (earlier || this.found.has(type)) return earlier;
    const found = knownFacts.get(type) ?? this.learn(type);
    if (found && 'facts' in found) this.classIds.associate(idOf(found.facts.is[0]!), type);
    this.found.set(type, found);
    return found;
  }

  known(type: AbstractClass): KnownFacts | undefined {
    const found = this.find(type);
    return found && 'facts' in found ? found : undefined;
  }

  /** Returns the facts of a class and of its base classes, nearest first. Classes without facts are skipped. */
  inherited(type: AbstractClass): readonly Inherited[] {
    const { lineage } = shapeOf(type);
    const hasFacts = (each: AbstractClass): boolean => this.known(each) !== undefined;
    const withFacts = lineage.every(hasFacts) ? lineage : lineage.filter(hasFacts);
    let inherited = knownLineages.get(type);
    // Facts that were missing in an earlier context may be there now.
    if (inherited?.length !== withFacts.length)
      knownLineages.set(type, (inherited = inheritedFrom(withFacts)));
    return inherited;
  }

  /** Returns a file that the class's stamp depends on and that was compiled again after it, if there is one. */
  changedBehind({ stamp, base }: KnownFacts): string | undefined {
    return stamp && base && this.staleness.changedBehind(stamp, base);
  }

  private learn(type: AbstractClass): KnownFacts | MissingFacts | undefined {
    const found = usesOn(type).length > 0 ? this.readFacts(type) : undefined;
    if (!found || !('facts' in found)) return found;
    knownFacts.set(type, found);
    declareOwnId(type, idOf(found.facts.is[0]!));
    return found;
  }

  private readFacts(type: AbstractClass): KnownFacts | MissingFacts {
    const home = fileOf(type);
    const bound = stampedClassOf(type);
    if (!bound && home && isTypeScript(home)) return this.fromSource(type, home);
    const stamp = bound?.stamp ?? (home === undefined ? undefined : stampOfFile(home));
    if (!stamp) return { kind: 'unstamped', why: 'its compiled file has no stamp', fix: RUN_IT };
    if ('unreadable' in stamp)
      return {
        kind: 'unreadable',
        why: stamp.unreadable,
        fix: 'Upgrade Haricot, or compile it and run "haricot types" again.',
      };
    const base = baseOf(stamp, home);
    const facts = bound
      ? stamp.facts?.classes.find(({ is }) => idOf(is[0]!) === bound.id)
      : byName(type, stamp.facts);
    if (!facts || 'why' in facts) return facts ?? UNSEEN;
    const root = stamp.output?.startsWith('../') ? undefined : base;
    return { facts, file: stamp.facts!, home, root, base, stamp };
  }

  private fromSource(type: AbstractClass, home: string): KnownFacts | MissingFacts {
    try {
      this.resolver ??= new (loadResolver().Resolver)({
        runnerTsconfig: process.env.TSX_TSCONFIG_PATH ?? process.env.TS_NODE_PROJECT,
        cacheFolder: () => typesCacheFolder(home),
      });
      const { facts: read, identities, root } = this.resolver.read(home);
      const file = this.files.get(read) ?? withIdentities(read, identities);
      this.files.set(read, file);
      const facts = byName(type, file) ?? UNSEEN;
      return 'why' in facts ? facts : { facts, file, home, root, base: root };
    } catch (error) {
      if (!(error instanceof HaricotError)) throw error;
      return { kind: 'unreadable', why: 'its source cannot be read', fix: error.message };
    }
  }
}

const UNSEEN: MissingFacts = {
  kind: 'unseen',
  why: 'no decorated declaration of it is found in its file',
  fix: '',
};

const unchanged = (type: Type): Type => type;

function inheritedFrom(lineage: readonly AbstractClass[]): Inherited[] {
  const inherited: Inherited[] = [];
  for (const type of lineage) {
    const known = knownFacts.get(type)!;
    const adapt = adapterFor(known, inherited);
    const is = typesIn(known.facts).map(adapt);
    inherited.push({ type, known, adapt, is, roles: rolesIn(is) });
  }
  return inherited;
}

/** Returns a function that replaces a base class's type parameters with the arguments that its subclasses give. */
function adapterFor(base: KnownFacts, subclasses: readonly Inherited[]): Inherited['adapt'] {
  if (typeof base.facts.is[0] === 'string') return unchanged;
  const extended = subclasses
    .flatMap(({ is }) => is)
    .find((other) => isSameId(idOf(other), idOf(base.facts.is[0]!)) !== false);
  return extended ? (part) => substitute(part, argumentsOf(extended)) : unchanged;
}

export function fileOf(type: AbstractClass): string | undefined {
  return (siteOf(type) ?? usesOn(type).find(({ site }) => site)?.site)?.file;
}

/** Source maps may put the call of a class's decorators up to this many lines away from its name. */
const MAX_LINE_DISTANCE = 3;

function byName(type: AbstractClass, file: FileFacts | undefined): ClassFacts | MissingFacts | undefined {
  const { name } = originalsOf(type).at(-1) ?? type;
  const named = (wanted: string): ClassFacts[] => file?.classes.filter((each) => each.name === wanted) ?? [];
  // Compilers name an anonymous default export, and number a class whose name is taken.
  const guesses = [
    name,
    /^_?(\w+_)?default(_\d+)?$|^$/.test(name) ? 'default' : name.replace(/^_|_?\d+$/g, ''),
  ];
  const all = guesses.map(named).find(({ length }) => length > 0) ?? [];
  if (all.length < 2) return all[0];
  const line = siteOf(type)?.mappedLine ?? Infinity;
  const near = all.filter(({ at }) => Math.abs(at[0] - line) <= MAX_LINE_DISTANCE);
  if (near.length === 1) return near[0];
  return {
    kind: 'unreadable',
    why: `its file has ${all.length} decorated classes of that name`,
    fix: `Give each ${name} a name of its own.`,
  };
}

/** The build rewrites this specifier to the resolver's file. Bundlers cannot follow it, so they omit the parser. */
function loadResolver(): typeof import('@haricot/types') {
  return nodeModule().createRequire(__filename)('@haricot/types') as typeof import('@haricot/types');
}
