import { AntPathMatcher, cleanPath, HaricotError } from '@haricot/core-io';
import { findAnnotation, isAnnotation, type AnnotationType } from '../annotations/annotation';
import { componentOptionsOf } from '../annotations/component';
import { isClassLike, isSubclass, type AbstractClass, type Class } from '../annotations/records';
import type { FoundFile } from './base-packages';

/** A filter that {@link filter} made. */
export interface PredicateFilter {
  /** The predicate. */
  readonly matches: (type: Class, file: string) => boolean;
}

/** An annotation, a base class, an Ant pattern on the file's path, or a predicate made with {@link filter}. */
export type TypeFilter = AnnotationType | AbstractClass | string | PredicateFilter;

/** Which classes a scan takes. Excludes are tested first. */
export interface FilterOptions {
  /** Classes to take besides components. One with no decorator must be exported. */
  includeFilters?: readonly TypeFilter[];
  /** Classes to leave out. A file that a pattern excludes is not run. */
  excludeFilters?: readonly TypeFilter[];
  /** `false` takes only what `includeFilters` match. */
  useDefaultFilters?: boolean;
}

/** Wraps a predicate as a filter. A bare function could not be told from a class. */
export function filter(matches: (type: Class, file: string) => boolean): PredicateFilter {
  return { matches };
}

const matcher = new AntPathMatcher();

export class Filters {
  private readonly includes: readonly TypeFilter[];
  private readonly excludes: readonly TypeFilter[];
  private readonly takesComponents: boolean;

  constructor(options: FilterOptions) {
    this.includes = checked(options.includeFilters, 'includeFilters');
    this.excludes = checked(options.excludeFilters, 'excludeFilters');
    this.takesComponents = options.useDefaultFilters ?? true;
  }

  get mayTakePlainClasses(): boolean {
    return this.includes.length > 0;
  }

  reasonAgainstFile(found: FoundFile): string | undefined {
    const exclude = this.excludes.find((each) => typeof each === 'string' && matchesFile(each, found));
    return exclude && `the exclude filter ${describe(exclude)} matches it`;
  }

  /** Whether the scan would take the class if it had `@Component`. */
  wouldTakeAsComponent(type: Class, found: FoundFile): boolean {
    return this.takesComponents && !this.excludes.some((each) => matches(each, type, found));
  }

  /** Returns `true` to take the class, `false` if it is no bean, or the reason why a filter removed it. */
  judge(type: Class, found: FoundFile): boolean | string {
    const isComponent = componentOptionsOf(type) !== undefined;
    const isIncluded =
      (isComponent && this.takesComponents) || this.includes.some((each) => matches(each, type, found));
    if (!isIncluded) return isComponent && 'useDefaultFilters is false and no include filter matches it';
    const exclude = this.excludes.find((each) => matches(each, type, found));
    return exclude ? `the exclude filter ${describe(exclude)} matches it` : true;
  }
}

function checked(filters: readonly TypeFilter[] = [], option: string): readonly TypeFilter[] {
  const list = [filters].flat();
  const bad = list.findIndex(
    (each) =>
      typeof each !== 'string' &&
      !isClassLike(each) &&
      typeof (each as PredicateFilter)?.matches !== 'function',
  );
  if (bad < 0) return list;
  throw new HaricotError(
    'SCAN_FAILED',
    `Entry ${bad + 1} of ${option} is no filter. Give an annotation, a class, an Ant pattern, or filter(predicate). ` +
      'A class that is undefined here comes from an import cycle.',
  );
}

function matches(each: TypeFilter, type: Class, found: FoundFile): boolean {
  if (typeof each === 'string') return matchesFile(each, found);
  if (isAnnotation(each)) return findAnnotation(type, each) !== undefined;
  return isClassLike(each) ? isSubclass(type, each) : each.matches(type, found.file);
}

function matchesFile(pattern: string, { file, path, pathInRoot }: FoundFile): boolean {
  const clean = cleanPath(pattern);
  return [path, pathInRoot, cleanPath(file)].some((candidate) => matcher.match(clean, candidate));
}

function describe(each: TypeFilter): string {
  if (typeof each === 'string') return `"${each}"`;
  if (isAnnotation(each)) return `@${each.annotationName}`;
  return isClassLike(each) ? each.name : 'filter(…)';
}
