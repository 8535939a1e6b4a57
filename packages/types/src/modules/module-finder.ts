import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { foldersUpFrom, isInstalled, plugAndPlayFolder } from '@haricot/core-io/internal';
import type * as ResolveExports from 'resolve.exports';
import type { Disk } from './disk';
import { firstOf, memo } from './memo';
import type { Manifest, PackageFinder } from './packages';
import type { Project, Projects } from './project';

export const isRelative = (specifier: string): boolean =>
  /^\.\.?($|\/)/.test(specifier) || isAbsolute(specifier);

/**
 * Does module resolution: it finds the file with a specifier's types, accepting what any of TypeScript's modes would.
 */
export class ModuleFinder {
  constructor(
    private readonly disk: Disk,
    private readonly packages: PackageFinder,
    private readonly projects: Projects,
    private readonly project: Project | undefined,
  ) {}

  find(specifier: string, importer: string): string | undefined {
    const folder = dirname(importer);
    if (isRelative(specifier)) {
      const path = resolve(folder, specifier);
      return /(^|\/)\.{0,2}$/.test(specifier) ? this.inFolder(path) : this.at(path);
    }
    return (
      firstOf(this.projectsOf(folder), (project) => firstOf(project.aliasesOf(specifier), this.at)) ??
      this.inOwnPackage(specifier, importer) ??
      this.installed(specifier, importer)
    );
  }

  /** The file of @types/node for one of Node's modules. */
  findBuiltin(specifier: string, importer: string): string | undefined {
    const types =
      (specifier.startsWith('node:') || isBuiltin(specifier)) && this.nodeTypes(dirname(importer));
    if (!types) return undefined;
    const name = specifier.replace(/^node:/, '');
    return [name, dirname(name)].map((each) => join(types, `${each}.d.ts`)).find(this.disk.isFile);
  }

  /** The folder of @types/node: the app's, else the one that Haricot depends on. */
  readonly nodeTypes = memo((folder: string): string | undefined => {
    const starts = [folder, ...(this.project ? [this.project.folder] : []), __dirname];
    const places = starts.flatMap((start) => this.placesOf(['@types/node'], start));
    const found = places.find((place) => this.disk.isFile(join(place, 'index.d.ts')));
    return found && this.disk.realPath(found);
  });

  /** A workspace's sources may have `paths` of their own. An installed package has none. */
  private readonly projectsOf = memo((folder: string): Project[] => {
    const { project, packages } = this;
    if (project && packages.around(folder).root === packages.around(project.folder).root) return [project];
    if (isInstalled(folder)) return [];
    return [this.projects.nearest(folder), project].filter((each) => each !== undefined);
  });

  private readonly at = memo((path: string): string | undefined => this.asFile(path) ?? this.inFolder(path));

  private asFile(path: string): string | undefined {
    const [, stem, format] = /^(.*?)(?:\.d)?\.([cm]?)[jt]sx?$/.exec(path) ?? [];
    const typedFiles = stem ? [`${stem}.${format}ts`, `${stem}.${format}tsx`, `${stem}.d.${format}ts`] : [];
    const itself = /\.[cm]?tsx?$/.test(path) ? [path] : [];
    const found = [...itself, ...typedFiles, `${path}.ts`, `${path}.tsx`, `${path}.d.ts`].find(
      this.disk.isFile,
    );
    return found && this.disk.realPath(found);
  }

  private inFolder(folder: string): string | undefined {
    const manifest = this.packages.manifestIn(folder) ?? {};
    const entries = [manifest.types, manifest.typings, manifest.main, 'index'].filter(
      (each) => typeof each === 'string',
    );
    return firstOf(
      entries.flatMap((entry) => versionsOf(manifest, entry)),
      (entry) => this.asFile(join(folder, entry)) ?? this.asFile(join(folder, entry, 'index')),
    );
  }

  /** Resolves a `#name` import, or a package's import of its own name. */
  private inOwnPackage(specifier: string, importer: string): string | undefined {
    const folder = dirname(importer);
    return firstOf(this.packages.above(folder), (root) => {
      const manifest = this.packages.manifestIn(root)!;
      const [name, subpath] = split(specifier);
      const entry = specifier.startsWith('#') ? specifier : name === manifest.name && `.${subpath}`;
      return firstOf(entry ? this.mapped(manifest, entry, importer) : [], (target) => {
        if (!isRelative(target)) return this.installed(target, importer);
        const path = join(root, target);
        return firstOf(
          [...this.projectsOf(folder).flatMap((project) => project.sourcesOf(path)), path],
          this.at,
        );
      });
    });
  }

  private installed(specifier: string, importer: string): string | undefined {
    const [name, subpath] = split(specifier);
    const places = this.placesOf([name, `@types/${name.replace(/^@(.*)\//, '$1__')}`], dirname(importer));
    return firstOf(places, (root) => {
      const manifest = this.packages.manifestIn(root) ?? {};
      const targets = this.mapped(manifest, `.${subpath}`, importer);
      return (
        firstOf(targets, (target) => this.asFile(join(root, target))) ??
        firstOf(subpath ? versionsOf(manifest, subpath.slice(1)) : [''], (path) => this.at(join(root, path)))
      );
    });
  }

  private placesOf(names: string[], folder: string): string[] {
    return [
      ...names.flatMap((name) => plugAndPlayFolder(name, folder) ?? []),
      ...foldersUpFrom(folder).flatMap((above) => names.map((name) => join(above, 'node_modules', name))),
    ];
  }

  /** Maps an entry through `exports` or `imports`, first for the importer's module format and then for the other. */
  private mapped(manifest: Manifest, entry: string, importer: string): string[] {
    if (!manifest.exports && !manifest.imports) return [];
    const library = require('resolve.exports') as typeof ResolveExports;
    const [nearest] = this.packages.above(dirname(importer));
    const isInModule = nearest !== undefined && this.packages.manifestIn(nearest)!.type === 'module';
    const isCommonJs = importer.endsWith('.cts') || !(importer.endsWith('.mts') || isInModule);
    const conditions = ['types', ...(this.project?.conditions ?? [])];
    return [isCommonJs, !isCommonJs].flatMap((isRequired) => {
      try {
        return library.resolve(manifest, entry, { conditions, require: isRequired }) ?? [];
      } catch {
        // The library throws for an entry that the map lacks.
        return [];
      }
    });
  }
}

function split(specifier: string): [name: string, subpath: string] {
  const [, name = '', subpath = ''] = /^((?:@[^/]+\/)?[^/]*)(.*)$/s.exec(specifier) ?? [];
  return [name, subpath];
}

/** Where `typesVersions` sends a path for the newest TypeScript, and then the path itself. */
function versionsOf({ typesVersions }: Manifest, path: string): string[] {
  const [, patterns] =
    Object.entries(typesVersions ?? {}).find(([range]) => /^(\*|>[^<]*)$/.test(range)) ?? [];
  const clean = path.replace(/^\.\//, '');
  const specificity = (pattern: string): number =>
    pattern.includes('*') ? pattern.indexOf('*') : clean.length + 1;
  const redirected = Object.entries((patterns ?? {}) as Record<string, unknown>)
    .sort(([a], [b]) => specificity(b) - specificity(a))
    .flatMap(([pattern, targets]) => {
      const [start = '', end] = pattern.split('*');
      const matches = end === undefined ? clean === start : clean.startsWith(start) && clean.endsWith(end);
      const star = clean.slice(start.length, clean.length - (end?.length ?? 0));
      return matches ? [targets].flat().map((target) => String(target).replace('*', () => star)) : [];
    });
  return [...redirected, path];
}
