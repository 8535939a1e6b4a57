import { fileURLToPath } from 'node:url';
import { PathMatchingResourcePatternResolver, type ClassPath, type Resource } from 'haricot';
import { displayPath, isInside, relativePath } from '../support/paths';
import type { Answers } from './protocol';

type Match = Answers['resources']['matches'][number];

export async function findResources(classPath: ClassPath, pattern: string): Promise<Answers['resources']> {
  const roots = classPath.roots.map((root) => root.path);
  const found = await new PathMatchingResourcePatternResolver(classPath).getResourcesAsync(pattern);
  return { roots, matches: found.map((resource) => place(resource, roots)) };
}

function place(resource: Resource, roots: readonly string[]): Match {
  if (resource.isFile()) {
    const file = resource.getFile();
    const root = roots.find((each) => isInside(each, file));
    return { location: root ? relativePath(root, file) : displayPath(file), root };
  }
  const [, archive, entry] = /^jar:(file:.*?)!\/(.*)$/.exec(resource.getURL().href) ?? [];
  // A description, unlike a URL, holds no password.
  if (!archive) return { location: resource.getDescription() };
  return { location: decodeURIComponent(entry!), root: fileURLToPath(archive) };
}
