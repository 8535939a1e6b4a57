import type { Warning } from '@haricot/core-io/internal';
import type { Key, SkippedFile } from '@haricot/scan';
import { siteOf } from '@haricot/scan/internal';
import { sourceOf, type LeftOut } from '../definitions/entry';
import { describeKey } from '../definitions/injectables';
import type { Plan } from '../plan/plan';
import { ITS_FACTORY, type PlannedBean } from '../plan/planned-bean';
import { pointDetailsOf, type Problem } from '../plan/problems';
import type { Link } from '../plan/wiring';
import { writtenTypesOf } from '../plan/written-points';

/** A context's plan, as plain JSON. */
export interface Inspection {
  /** As registered. */
  readonly beans: InspectedBean[];
  /** What a refresh would refuse. */
  readonly problems: Problem[];
  /** The mistakes that would not stop a refresh. */
  readonly warnings: Warning[];
  /** The files that were not run, and the beans that a filter or a condition removed. */
  readonly skipped: Skipped[];
  /** @internal The same inspection with its `internal` members, which the command line needs. It is not enumerable. */
  readonly unabridged?: Inspection;
}

/** One bean of an {@link Inspection}. */
export interface InspectedBean {
  /** Unique: its name, and `#2` and so on where default names repeat. */
  readonly id: string;
  readonly name: string;
  readonly aliases: string[];
  /** The name of its declared class. */
  readonly type?: string;
  /** The names of the other keys that it answers to. */
  readonly provides: string[];
  readonly scope: string;
  readonly lazy: boolean;
  readonly primary: boolean;
  /** Where it is declared, such as `src/shop/checkout.ts:9`. */
  readonly source?: string;
  /** The absolute path of the module that declares it. */
  readonly file?: string;
  /** Whether a scan found it. */
  readonly scanned: boolean;
  readonly dependencies: InspectedDependency[];
  /** @internal The keys and types that its own declaration names, without their ancestors. */
  readonly internal?: { readonly declared: string[] };
}

/** One edge of an {@link Inspection}. */
export interface InspectedDependency {
  /** Such as `constructor parameter 2`. */
  readonly where: string;
  /** `direct`, through a `provider` or a `lazy` proxy, or `broken`: nothing fits. */
  readonly kind: 'direct' | 'provider' | 'lazy' | 'broken';
  /** The id of the bean; the name of a parent's bean; or, if broken, what was asked for. */
  readonly target: string;
  /** Under `@EnableTypeInjection`, the type that asks for it, as written. */
  readonly type?: string;
  /** @internal Whether the target's method makes this bean. */
  readonly internal?: { readonly isFactory: boolean };
}

/** A file that was not run or, with `bean`, a bean that was left out. */
export interface Skipped extends SkippedFile {
  readonly bean?: string;
  /** The name of that bean's class. */
  readonly type?: string;
  readonly source?: string;
  /** Whether a scan found that bean. */
  readonly scanned?: boolean;
  /** @internal Whether a scan's filter removed that bean, as it does under every profile. */
  readonly internal?: { readonly isFiltered?: boolean };
}

export function inspect(plan: Plan, problems: readonly Problem[], warnings: readonly Warning[]): Inspection {
  const { registry } = plan;
  const counts = new Map<string, number>();
  const ids = new Map<PlannedBean, string>();
  for (const bean of plan.beans) {
    const count = (counts.get(bean.name) ?? 0) + 1;
    counts.set(bean.name, count);
    ids.set(bean, count === 1 ? bean.name : `${bean.name}#${count}`);
  }

  function edgesOf(where: string, link: Link, kind: InspectedDependency['kind']): InspectedDependency[] {
    if (link.kind === 'constant') return [];
    if (link.kind === 'bean') return [{ where, kind, target: ids.get(link) ?? link.name }];
    if (link.kind === 'broken') return [{ where, kind: 'broken', target: link.key }];
    return link.kind === 'composite'
      ? link.parts.flatMap((part) => edgesOf(where, part, kind))
      : edgesOf(where, link.target, link.kind);
  }

  function dependenciesOf(bean: PlannedBean): InspectedDependency[] {
    const types = writtenTypesOf(bean);
    return bean.links().flatMap(([where, link]) => {
      const type = types.get(where)?.shift();
      return edgesOf(where, link, 'direct').map((edge) => ({
        ...edge,
        type,
        internal: { isFactory: where === ITS_FACTORY },
      }));
    });
  }

  const beans = plan.beans.map((bean): InspectedBean => ({
    id: ids.get(bean)!,
    name: bean.name,
    aliases: registry.namesOf(bean.entry).slice(1),
    type: bean.type?.name ?? bean.definition.written?.className,
    provides: [
      ...new Set([
        ...(bean.definition.provides?.map(describeKey) ?? []),
        ...(bean.definition.written?.names?.() ?? []),
      ]),
    ],
    scope: (bean.producedBy ?? bean).scope,
    lazy: bean.producedBy !== undefined || (bean.definition.lazyInit ?? false),
    primary: bean.definition.primary ?? false,
    source: sourceOf(bean.entry),
    file: fileOf(bean.entry),
    scanned: bean.entry.scannedFile !== undefined,
    dependencies: dependenciesOf(bean),
    internal: { declared: declaredKeysOf(bean).map(describeKey) },
  }));
  const leftOut = registry.leftOut.map((bean): Skipped => ({
    file: fileOf(bean) ?? sourceOf(bean) ?? '',
    reason: bean.reason,
    bean: bean.name,
    type: bean.definition.type?.name,
    source: sourceOf(bean),
    scanned: bean.scannedFile !== undefined,
    internal: { isFiltered: bean.isFiltered },
  }));
  const unabridged = {
    beans,
    problems: problems.map((each) => ({ ...each, internal: pointDetailsOf(each) })),
    warnings,
    skipped: [...registry.skipped, ...leftOut],
  };
  // The round trip drops what is undefined, so that the result equals its own JSON.
  const json = JSON.stringify(unabridged, (key, value: unknown) => (key === 'internal' ? undefined : value));
  return Object.defineProperty(JSON.parse(json) as Inspection, 'unabridged', { value: unabridged });
}

function declaredKeysOf({ definition }: PlannedBean): Key[] {
  return [...(definition.provides ?? []), ...(definition.written?.ownKeys?.() ?? [])];
}

function fileOf({
  scannedFile,
  definition,
}: Pick<LeftOut, 'scannedFile' | 'definition'>): string | undefined {
  const declaring = definition.method?.declaringClass ?? definition.type;
  return scannedFile ?? (declaring && siteOf(declaring)?.file);
}
