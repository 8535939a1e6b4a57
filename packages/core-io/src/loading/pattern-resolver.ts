import { join, sep } from 'node:path';
import type { Archive } from '../archives/archive';
import type { ClassPath } from '../classpath/class-path';
import { ClassPathResource } from '../classpath/class-path-resource';
import { archiveOf, listRoot, resourceIn } from '../classpath/roots';
import { HaricotError } from '../support/errors';
import { requireText } from '../support/error-helpers';
import { globEntries } from '../files/folder-entry';
import { listFiles, type ListOptions } from '../files/list-files';
import { warnOfMisnamed } from '../files/misnamed';
import { realPath, statOf } from '../files/stat';
import { AntPathMatcher, type PathMatcher } from '../paths/ant-path-matcher';
import { childPath } from '../paths/clean-path';
import { hidePasswordInPath } from '../paths/urls';
import { ArchiveResource } from '../resources/archive-resource';
import { FileSystemResource } from '../resources/file-system-resource';
import { resourceHasContent, type Resource } from '../resources/resource';
import { UrlResource } from './url-resource';
import { runAsync, runSync, type Task } from '../support/task';
import { DefaultResourceLoader, ResourcePatternResolver, type ResourceLoader } from './resource-loader';
import { splitPattern } from './split-pattern';

const EVERY_ROOT = 'classpath*:';

/**
 * Finds files by Ant pattern. `classpath*:` gives the matches of every root, and `classpath:` the first of
 * each path. `file:` and `jar:` work too, and a pattern with no prefix means what the loader makes of it.
 * A wildcard never descends into `node_modules`.
 */
export class PathMatchingResourcePatternResolver extends ResourcePatternResolver {
  private readonly loader: ResourceLoader;
  private readonly archives = new Map<string, Archive>();
  private matcher: PathMatcher = new AntPathMatcher();
  private useCaches = true;

  /** @param source By default, a classpath of the working directory. */
  constructor(source?: ClassPath | ResourceLoader) {
    super();
    const isLoader = typeof (source as Partial<ResourceLoader> | undefined)?.getResource === 'function';
    this.loader = isLoader
      ? (source as ResourceLoader)
      : new DefaultResourceLoader(source as ClassPath | undefined);
  }

  override getResource(location: string): Resource {
    return this.loader.getResource(location);
  }

  override getResources(pattern: string): Resource[] {
    return runSync(this.findResources(pattern), 'Call getResourcesAsync().');
  }

  override getResourcesAsync(pattern: string): Promise<Resource[]> {
    return runAsync(this.findResources(pattern));
  }

  /** Replaces the `AntPathMatcher`. The matcher sees what follows the pattern's fixed folders. */
  setPathMatcher(matcher: PathMatcher): void {
    this.matcher = matcher;
  }

  /** With `false`, each pattern reads an archive's index anew. A changed archive is noticed either way. */
  setUseCaches(useCaches: boolean): void {
    this.useCaches = useCaches;
  }

  /** Frees the indexes of the archives that were searched. Folder listings are never cached. */
  clearCache(): void {
    for (const archive of this.archives.values()) archive.forgetIndex();
    this.archives.clear();
  }

  /** @internal */
  *findResources(location: string): Task<Resource[]> {
    requireText(location, 'A pattern');
    const everyRoot = location.startsWith(EVERY_ROOT);
    const single = everyRoot ? `classpath:${location.slice(EVERY_ROOT.length)}` : location;
    const { base, pattern } = splitPattern(single, this.matcher);
    const start = this.loader.getResource(base);
    const found =
      pattern === undefined ? yield* this.lookUp(start, everyRoot) : this.search(start, pattern, everyRoot);
    // The prefix is checked only if nothing matched, since a file's name may have a colon in it.
    if (found.length === 0) refuseUnknownPrefix(single, start);
    return distinct(found);
  }

  private *lookUp(start: Resource, everyRoot: boolean): Task<Resource[]> {
    const candidates =
      everyRoot && start instanceof ClassPathResource
        ? start.classPath.roots.map((root) => resourceIn(root, start.pathFromRoot))
        : [start];
    const found = [];
    for (const candidate of candidates) if (yield* resourceHasContent(candidate)) found.push(candidate);
    return found;
  }

  private search(start: Resource, pattern: string, everyRoot: boolean): Resource[] {
    if (start instanceof ClassPathResource) return this.searchRoots(start, pattern, everyRoot);
    if (start instanceof UrlResource) return this.search(start.target, pattern, everyRoot);
    const matches = (path: string): boolean => this.matcher.match(pattern, path);
    if (start instanceof ArchiveResource) {
      const archive = this.track(this.archives.get(start.archive.path) ?? start.archive);
      const paths = archive.list(start.entryPath, this.listing(pattern, archive.path)).filter(matches);
      return paths.map((path) => ArchiveResource.within(archive, childPath(start.entryPath, path)));
    }
    if (start instanceof FileSystemResource) {
      if (!start.isFile() || !statOf(start.getFile())?.isDirectory()) return [];
      return listFiles(start.getFile(), this.listing(pattern, start.getFile()))
        .filter(matches)
        .map((path) => start.child(path));
    }
    throw new HaricotError(
      'INVALID_VALUE',
      `Cannot look for "${pattern}" below ${start.getDescription()}: only folders and archives can be listed.`,
    );
  }

  private searchRoots(start: ClassPathResource, pattern: string, everyRoot: boolean): Resource[] {
    const folder = start.pathFromRoot;
    const skip = folder === '' ? 0 : folder.length + 1;
    const seen = new Set<string>();
    return start.classPath.roots.flatMap((root) => {
      if (root.kind === 'archive') this.track(archiveOf(root));
      const paths = (listRoot(root, folder, this.listing(pattern, root.path, skip)) ?? []).filter(
        (path) => (everyRoot || !seen.has(path)) && this.matcher.match(pattern, path.slice(skip)),
      );
      for (const path of paths) seen.add(path);
      const top = resourceIn(root, '');
      return paths.map((path) =>
        top instanceof FileSystemResource ? top.child(path) : resourceIn(root, path),
      );
    });
  }

  /** The listed paths start at `top`, and `skip` is the length of their fixed folders. */
  private listing(pattern: string, top: string, skip = 0): ListOptions {
    const countModules = (path: string): number =>
      path.split('/').filter((name) => name === 'node_modules').length;
    return {
      readFolder: globEntries,
      skipFolder: (name, listed) => {
        const path = listed.slice(skip);
        if (name === 'node_modules' && countModules(path) > countModules(pattern)) return true;
        // A folder at the pattern's full depth holds nothing that matches, and need not be readable.
        return !this.matcher.matchStart(pattern, `${path}/`);
      },
      onMisnamed: (listed, isFolder) => {
        if (isFolder || this.matcher.match(pattern, listed.slice(skip))) warnOfMisnamed(join(top, listed));
      },
    };
  }

  private track(archive: Archive): Archive {
    if (this.useCaches) this.archives.set(archive.path, archive);
    else archive.forgetIndex();
    return archive;
  }
}

/** `start` is what the loader made of the location's fixed part. */
function refuseUnknownPrefix(location: string, start: Resource): void {
  // One letter before a colon is a drive.
  const prefix = /^\s*[a-z][\w+.*-]+\s*:/i.exec(location)?.[0];
  if (prefix === undefined || prefix === 'classpath:' || !isTakenForPath(prefix, start)) return;
  throw new HaricotError(
    'INVALID_VALUE',
    `The pattern "${hidePasswordInPath(location)}" has the unknown prefix "${prefix}". ` +
      'Write classpath*:, classpath:, file: or jar:, or add a protocol resolver. ' +
      'If the colon is part of a name, put ./ in front.',
  );
}

/** A prefix that nobody resolves ends up in the path, or, with a star or a blank, in the pattern. */
function isTakenForPath(prefix: string, start: Resource): boolean {
  if (!(start instanceof ClassPathResource || start instanceof FileSystemResource)) return false;
  if (/[*\s]/.test(prefix)) return true;
  if (start instanceof ClassPathResource) return start.pathFromRoot.startsWith(prefix) && !start.exists();
  return start.isFile() && start.getFile().includes(sep + prefix) && !start.exists();
}

/** Links and overlapping roots reach one file by several paths. The first stands for it. */
function distinct(resources: Resource[]): Resource[] {
  const seen = new Set<string>();
  return resources.filter((resource) => {
    if (!(resource instanceof FileSystemResource)) return true;
    const path = realPath(resource.getFile());
    return !seen.has(path) && seen.add(path);
  });
}
