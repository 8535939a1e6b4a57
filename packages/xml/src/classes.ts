import { existsSync, realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { ContextSetup } from '@haricot/context/internal';
import { ArchiveResource, type ClassPathRoot } from '@haricot/core-io';
import {
  codeOf,
  listRoot,
  messageOf,
  nearNames,
  requireAtRunTime,
  type Task,
} from '@haricot/core-io/internal';
import { ResourceBundleMessageSource } from '@haricot/environment';
import type { AbstractClass } from '@haricot/scan';
import {
  declaredIn,
  displayPath,
  identityOf,
  isTypeScript,
  ModuleLoader,
  originOf,
  Packages,
  unpackArchive,
  type Origin,
} from '@haricot/scan/internal';
import { xmlError, type Element } from './document';
import { isMessageSource } from './message-source';

const JAVASCRIPT = ['.js', '.cjs', '.mjs'];
const TYPESCRIPT = ['.ts', '.cts', '.mts'];

/** Finds what a `class` attribute names: `demo.Node`, `./db.js#Pool` or `pg#Pool`. */
export class XmlClasses {
  private readonly origin: Origin;
  private readonly loader: ModuleLoader;
  private readonly known = new Map<string, AbstractClass>();
  /** These maps are caches, since unpacking an archive and listing it each visit all of its files. */
  private readonly unpacked = new Map<ClassPathRoot, string>();
  private readonly modules = new Map<ClassPathRoot, ReadonlySet<string>>();

  constructor(private readonly setup: ContextSetup) {
    this.origin = originOf(setup.caller);
    this.loader = new ModuleLoader(this.origin, new Packages(), setup.loading.importer);
  }

  *load(name: string, at: Element): Task<AbstractClass> {
    if (isMessageSource(name)) return ResourceBundleMessageSource;
    const key = name.includes('#') ? `${at.resource.getDescription()} ${name}` : name;
    const type = this.known.get(key) ?? (yield* this.find(name, at));
    this.known.set(key, type);
    return type;
  }

  /** The folder of an element's file, on disk. */
  folderOf({ resource }: Element): string {
    if (resource.isFile()) return dirname(resource.getFile());
    const url = resource.getURL().href;
    for (const root of this.setup.context.getClassPath().roots) {
      const top = root.kind === 'archive' ? new ArchiveResource(root.path, '').getURL().href : undefined;
      if (top && url.startsWith(top))
        return dirname(join(this.onDisk(root), decodeURIComponent(url.slice(top.length))));
    }
    return dirname(this.origin.file);
  }

  private *find(name: string, at: Element): Task<AbstractClass> {
    const hash = name.lastIndexOf('#');
    const exported = hash < 0 ? name.slice(name.lastIndexOf('.') + 1) : name.slice(hash + 1);
    const unknown = (why: string, cause?: unknown): Error =>
      xmlError(at, `the class "${name}" is unknown: ${why}`, 'UNKNOWN_TYPE', cause);
    const path =
      hash < 0 ? this.onClassPath(name, unknown) : this.bySpecifier(name.slice(0, hash), at, unknown);
    const file = isBuiltin(path) ? path : this.loader.locate(path);

    let exports: Record<string, unknown> | undefined;
    try {
      if (isBuiltin(file)) exports = requireAtRunTime(file) as typeof exports;
      else if (!this.loader.reasonAgainst(identityOf(file)))
        exports = (yield* this.loader.load(file)) as typeof exports;
    } catch (cause) {
      if (codeOf(cause) === 'ASYNC_REQUIRED') throw cause;
      throw xmlError(
        at,
        `the module of "${name}" failed: ${messageOf(cause)}`,
        'SCAN_FAILED',
        (cause as Error).cause ?? cause,
      );
    }
    const main = (exports?.default ?? exports) as Record<string, unknown> | undefined;
    const isMain =
      typeof main === 'function' &&
      (hash < 0 || [(main as AbstractClass).name, 'default'].includes(exported));
    const type =
      exports?.[exported] ??
      (isMain ? main : main?.[exported]) ??
      declaredIn(file).find((each) => each.name === exported);
    if (typeof type === 'function') return type as AbstractClass;
    if (!exports)
      throw unknown(
        `${displayPath(file)} is the file that starts the context. Move the class to a file of its own.`,
      );
    const [near] = nearNames(exported, Object.keys(exports));
    throw unknown(
      `${displayPath(file)} exports no class ${exported}.${near && near !== exported ? ` Did you mean ${near}?` : ''}`,
    );
  }

  private onClassPath(name: string, unknown: (why: string) => Error): string {
    const { roots } = this.setup.context.getClassPath();
    const path = name.replaceAll('.', '/');
    for (const root of roots) {
      const mayHoldIt = root.kind === 'folder' || this.modulesIn(root).has(path);
      const file = mayHoldIt ? this.moduleAt(join(this.onDisk(root), path)) : undefined;
      if (file) return file;
    }
    if (name.startsWith('org.springframework.')) {
      const fix = /Placeholder/.test(name) ? 'Use <context:property-placeholder>.' : 'Name one of your own.';
      throw unknown(`Haricot has no counterpart of this class of Spring's. ${fix}`);
    }
    throw unknown(
      `there is no module ${path} in ${roots.map((root) => root.path).join(', ')}. For another module, write "./file.js#Name" or "package#Name".`,
    );
  }

  private bySpecifier(
    specifier: string,
    at: Element,
    unknown: (why: string, cause?: unknown) => Error,
  ): string {
    if (isBuiltin(specifier)) return specifier;
    if (specifier.startsWith('.') || isAbsolute(specifier)) {
      const path = resolve(this.folderOf(at), specifier);
      const file = this.moduleAt(path);
      if (file) return file;
      throw unknown(`there is no module ${path}. A relative one starts from the XML file.`);
    }
    let failure: unknown;
    for (const from of [join(this.folderOf(at), 'beans.xml'), this.origin.file]) {
      try {
        return createRequire(from).resolve(specifier);
      } catch (error) {
        failure = error;
      }
    }
    throw unknown(`${messageOf(failure).split('\n')[0]}`, failure);
  }

  /** Finds a module in the language that the app runs as, so that its class is the one that the app imports. */
  private moduleAt(path: string): string | undefined {
    const sources = isTypeScript(this.origin.file)
      ? [path.replace(/\.([cm]?)js$/, '.$1ts'), ...TYPESCRIPT.map((each) => path + each)]
      : [];
    const file = [...sources, path, ...JAVASCRIPT.map((each) => path + each)].find(
      (each) => existsSync(each) && statSync(each).isFile(),
    );
    return file && realpathSync(file);
  }

  private onDisk(root: ClassPathRoot): string {
    if (root.kind === 'folder') return root.path;
    if (!this.unpacked.has(root)) this.unpacked.set(root, unpackArchive(root, this.origin.file));
    return this.unpacked.get(root)!;
  }

  /** The paths of an archive's files, without their extensions. */
  private modulesIn(root: ClassPathRoot): ReadonlySet<string> {
    if (!this.modules.has(root))
      this.modules.set(root, new Set(listRoot(root, '')?.map((file) => file.replace(/\.[^./]*$/, ''))));
    return this.modules.get(root)!;
  }
}
