import { resolve } from 'node:path';
import { ClassPath } from '../classpath/class-path';
import { ClassPathResource } from '../classpath/class-path-resource';
import { HaricotError } from '../support/errors';
import { requireText } from '../support/error-helpers';
import { FileSystemResource } from '../resources/file-system-resource';
import type { Resource } from '../resources/resource';
import { isUrl, UrlResource } from './url-resource';

/** Turns a location into a `Resource`. It is also the key by which a bean asks for its context's loader. */
export abstract class ResourceLoader {
  /** A handle, which may point at nothing: ask it whether it `exists()`. */
  abstract getResource(location: string): Resource;
}

/** Turns a pattern into the resources that match. It is also an injection key. */
export abstract class ResourcePatternResolver extends ResourceLoader {
  /** The files that match, each once, in root order and then path order. No match gives an empty list. */
  abstract getResources(pattern: string): Resource[];

  /** The twin of `getResources`, for locations on a server. */
  abstract getResourcesAsync(pattern: string): Promise<Resource[]>;
}

/** Gives the resource for a location of its own protocol, and nothing for any other. */
export type ProtocolResolver = (location: string, loader: ResourceLoader) => Resource | undefined | null;

/** Tries the protocol resolvers, then `classpath:`, then URLs. Anything else is a path on the classpath. */
export class DefaultResourceLoader extends ResourceLoader {
  private readonly protocolResolvers = new Set<ProtocolResolver>();
  private loaderClassPath?: ClassPath;

  /** @param classPath By default, the working directory. */
  constructor(classPath?: ClassPath) {
    super();
    if (classPath !== undefined && !Array.isArray((classPath as Partial<ClassPath> | null)?.roots)) {
      throw new HaricotError('INVALID_VALUE', `A loader takes a ClassPath: write new ClassPath(['folder']).`);
    }
    this.loaderClassPath = classPath;
  }

  /** The classpath on which `classpath:` locations are looked up. */
  getClassPath(): ClassPath {
    return (this.loaderClassPath ??= new ClassPath(['.']));
  }

  /** Resolvers are asked in the order added, and before the built-in prefixes. */
  addProtocolResolver(resolver: ProtocolResolver): void {
    this.protocolResolvers.add(resolver);
  }

  override getResource(location: string): Resource {
    requireText(location, 'A location');
    for (const resolver of this.protocolResolvers) {
      const resource = resolver(location, this);
      if (resource) return resource;
    }
    if (location.startsWith('classpath*:')) {
      throw new HaricotError(
        'INVALID_VALUE',
        `"${location}" may name several resources. Call getResources().`,
      );
    }
    if (location.startsWith('classpath:')) {
      return new ClassPathResource(location.slice('classpath:'.length), this.getClassPath());
    }
    if (isUrl(location)) return new UrlResource(location, this.getClassPath().limits);
    return this.getResourceByPath(location);
  }

  /** What a location with no prefix means. Patterns with no prefix follow it too. */
  protected getResourceByPath(path: string): Resource {
    return new ClassPathResource(path, this.getClassPath());
  }
}

/**
 * Takes a location with no prefix from a base folder, such as a web root. Neither such a location nor
 * `createRelative` can climb out of the base; `file:` names any file.
 */
export class FileSystemResourceLoader extends DefaultResourceLoader {
  private readonly base: string;

  /** @param base By default, the working directory. */
  constructor(base = '.', classPath?: ClassPath) {
    super(classPath);
    requireText(base, 'The base folder');
    this.base = resolve(base);
  }

  protected override getResourceByPath(path: string): Resource {
    return new FileSystemResource(path, this.base);
  }
}
