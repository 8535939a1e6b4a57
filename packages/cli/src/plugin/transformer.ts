// The one transform behind every adapter. It stamps a TypeScript file, and gives its scans their modules.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installedPath, isInstalled, readPackageJson, splitNpmLocation } from '@haricot/core-io/internal';
import { identityOf, isTypeScript, readSource, typesCacheFolder } from '@haricot/scan/internal';
import { memo, Resolver } from '@haricot/types';
import { stampInsertions } from '@haricot/types/stamping/stamp-source';
import { tsconfigOf } from '../support/paths';
import { insert, type Insertion, type SourceMap } from './insertions';
import { AWAIT_PENDING, scanCode, type Loading } from './scan-code';
import { readScans, type DeclaredScan } from './scan-reader';
import { calleeOf, child, decoratorsOf, STEREOTYPE, Syntax, type Node } from './syntax';

/** What the transform must know of the tool. */
export interface Tool {
  readonly root: string;
  /** By default, each file uses the nearest tsconfig.json. */
  readonly tsconfig?: string;
  /** A runner, such as Vitest, leaves the files on disk. Of the bundlers, only Rollup does not follow `require`. */
  readonly kind: 'bundler' | 'rollup' | 'runner';
  /** The files that the build starts from, if the tool names them. */
  readonly entries?: readonly string[];
  /** Whether an installed package stays outside the bundle. */
  readonly isExternal?: (packageName: string) => boolean;
  /** The tool's compiler, which knows best which imports it drops. */
  readonly compile?: (file: string, source: string) => Promise<string>;
}

export interface BuildWarning {
  readonly text: string;
  readonly file: string;
  /** Lines count from 1, and columns from 0. */
  readonly line: number;
  readonly column: number;
}

export interface Transformed {
  /** It is missing if the file needs no change. */
  readonly output: { code: string; map: SourceMap } | undefined;
  readonly warnings: BuildWarning[];
  /** These may include files that were looked for and not found. */
  readonly watchFiles: string[];
  /** Each folder is listed, so a tool need not look into their subfolders. */
  readonly watchFolders: string[];
}

export const TYPESCRIPT = /\.([cm]?ts|tsx)$/;
const TOO_LATE =
  'was compiled before Haricot saw it. Put haricot/loader last in "use". In Rollup, compile with ' +
  'rollup-plugin-esbuild or @rollup/plugin-swc, since @rollup/plugin-typescript reads the disk itself.';

const hasDecorators = ({ classes }: Syntax): boolean => classes.flatMap(decoratorsOf).length > 0;

/** One instance is one view of the disk, so a rebuild needs a new one. */
export class Transformer {
  private readonly resolver: Resolver;
  private readonly consulted: string[] = [];
  private hasModules: boolean | undefined;

  constructor(private readonly tool: Tool) {
    const cacheFolder = (): string | undefined => typesCacheFolder(join(tool.root, 'package.json'));
    this.resolver = new Resolver({ tsconfig: tool.tsconfig, cacheFolder });
  }

  /** `source` is the text that the tool has, if an earlier plugin may have changed it. */
  async transform(path: string, source?: string): Promise<Transformed> {
    const file = identityOf(path);
    const { reads, facts } = this.resolver.read(file);
    const onDisk = this.syntaxOf(file);
    const syntax = source === undefined || source === onDisk.text ? onDisk : new Syntax(file, source);
    const isRunner = this.tool.kind === 'runner';
    if (!isRunner && hasDecorators(onDisk) && syntax.classes.length > 0 && !hasDecorators(syntax))
      throw new Error(`${file} ${TOO_LATE}`);
    const compile = async (): Promise<string> =>
      this.tool.compile?.(file, syntax.text) ??
      syntax.keptImports(
        tsconfigOf(file, this.tool.tsconfig)?.compilerOptions?.verbatimModuleSyntax === true,
      );
    const insertions: Insertion[] = await stampInsertions(file, syntax.text, this.resolver, compile);
    const watched = [...reads];
    const scans = this.scansOf(syntax);

    for (const scan of scans) {
      const modules = scan.files.map((each) => {
        const scanned = isTypeScript(each.real) ? this.syntaxOf(each.real) : undefined;
        const reached = scanned ? this.reachedFrom(scanned) : [];
        watched.push(each.real, ...reached.map((other) => other.file));
        return { ...each, syntax: scanned, loading: this.loadingOf(reached, syntax) };
      });
      watched.push(...scan.undecorated);
      if (syntax.classes.some((type) => decoratorsOf(type).includes(scan.node)))
        insertions.push(...scanCode(syntax, scan, modules, isRunner));
    }
    if (isRunner && syntax.startsContext) insertions.push([syntax.endOfImports, AWAIT_PENDING]);
    // The resolver consults a file only once. So if a type is not resolved, an earlier transform may have met the cause.
    const isUnresolved = /"(problem|doubt)":/.test(JSON.stringify(facts));
    const consulted = this.consultedFiles(isUnresolved ? 0 : this.consulted.length);
    const warnings = isRunner ? [] : this.warningsOf(syntax, scans);
    return {
      output: insertions.length > 0 ? insert(path, syntax.text, insertions) : undefined,
      warnings: warnings.length > 0 && this.isGivenModules ? [] : warnings,
      watchFiles: [...new Set([...watched, ...consulted])].filter(
        (each) => each !== file && !isInstalled(each),
      ),
      watchFolders: [...new Set(scans.flatMap(({ folders }) => folders))].filter(
        (each) => !isInstalled(each),
      ),
    };
  }

  /** The files that the transforms have consulted, in order. After one that threw, a change in them may mend it. */
  consultedFiles(start = 0): string[] {
    for (const file of this.resolver.takeConsulted()) if (!isInstalled(file)) this.consulted.push(file);
    return this.consulted.slice(start);
  }

  /**
   * A static import runs before the file that has it. So a file that leads back to the scanning one is loaded only
   * when the scan runs, as it is from source.
   */
  private loadingOf(reached: readonly Syntax[], scanning: Syntax): Loading {
    const leadsBack = reached.some(({ file }) => file === scanning.file);
    const canRequire = this.tool.kind === 'bundler' && !reached.some((each) => each.awaitsAtTopLevel);
    // An entry file is running already. If it awaits the context, waiting for it would never end.
    if (reached[0]?.file === scanning.file || (reached[0]?.startsContext && reached[0].awaitsAtTopLevel))
      return 'static';
    // Compiled to CommonJS, an import at the end would come too late for a file that starts the context itself.
    if (canRequire && (leadsBack || scanning.startsContext)) return 'require';
    // The app's own `modules` win, and a file that they leave out must not run.
    if (canRequire && this.isGivenModules) return 'require';
    return leadsBack ? 'import' : 'static';
  }

  private get isGivenModules(): boolean {
    const entries = this.tool.entries?.filter((file) => isTypeScript(file) && existsSync(file)) ?? [];
    return (this.hasModules ??= entries.some((file) =>
      this.reachedFrom(this.syntaxOf(identityOf(file))).some((each) => each.givesModules),
    ));
  }

  /** A file, and then the sources that it loads through imports and scans. */
  private reachedFrom(start: Syntax): Syntax[] {
    const reached = new Set([start]);
    for (const each of reached) for (const next of this.loadedBy(each)) reached.add(next);
    return [...reached];
  }

  private readonly loadedBy = memo((syntax: Syntax): Syntax[] => [
    ...syntax.specifiers.flatMap((specifier) => this.importedFile(specifier, syntax.file) ?? []),
    ...this.scansOf(syntax)
      .flatMap(({ files }) => files)
      .flatMap(({ real }) => (isTypeScript(real) ? this.syntaxOf(real) : [])),
  ]);

  private readonly syntaxOf = memo((file: string) => new Syntax(file, readSource(file)));

  private readonly scansOf = memo((syntax: Syntax): DeclaredScan[] =>
    readScans(syntax, {
      importedFile: this.importedFile,
      isExternal: (name) => this.tool.kind === 'runner' || Boolean(this.tool.isExternal?.(name)),
    }),
  );

  private readonly importedFile = (specifier: string, importer: string): Syntax | undefined => {
    const file = this.resolver.findModule(specifier, importer);
    const isSource = file && isTypeScript(file) && !/\.d\.\w+$/.test(file) && existsSync(file);
    return isSource ? this.syntaxOf(identityOf(file)) : undefined;
  };

  private warningsOf(syntax: Syntax, scans: readonly DeclaredScan[]): BuildWarning[] {
    const at = ({ file }: Syntax, { loc }: Node, text: string): BuildWarning => {
      return { text, file, line: loc.start.line, column: loc.start.column };
    };
    const unknown = scans.flatMap(({ node, unknown: reason }) => {
      const fix =
        'Write @ComponentScan("./folder"), or give the context the "modules" that "haricot index" writes.';
      return reason
        ? at(syntax, node, `The bundle lacks the files of this @ComponentScan: ${reason}. ${fix}`)
        : [];
    });
    const scanned = new Set(scans.flatMap(({ files }) => files.map(({ real }) => real)).filter(isTypeScript));
    const hidden = [...scanned].map(this.syntaxOf).flatMap((home) =>
      home.classes.flatMap((type) => {
        const name = child(type, 'id')?.name ?? 'default';
        const isReached =
          home.declared.get(name) === type && (home.file === syntax.file || home.exported.has(name));
        if (isReached || !this.mayBeComponent(home, type)) return [];
        const text = `A scan in the bundle cannot find ${name}, because it is not exported. Export it at the top level of its file.`;
        return at(home, type, text);
      }),
    );
    const direct = syntax.references.filter((each) => syntax.haricotName(each) === 'ComponentScanner');
    const calls = [...direct, ...syntax.directScans].map((node) =>
      at(
        syntax,
        node,
        'The bundle lacks the files of this scan, since only @ComponentScan is followed. Put that on a class, or give the "modules" that "haricot index" writes.',
      ),
    );
    return [...unknown, ...hidden, ...calls];
  }

  /** A decorator that is not Haricot's may be a stereotype too, if its source or its package builds on Haricot's. */
  private mayBeComponent(home: Syntax, type: Node): boolean {
    if (home.markedByCall.has(child(type, 'id')?.name)) return true;
    const decorators = decoratorsOf(type).map(calleeOf);
    return decorators.some((decorator) => {
      const name = home.haricotName(decorator);
      if (name) return STEREOTYPE.test(name);
      const from = home.imported.get((child(decorator, 'object') ?? decorator).name ?? '');
      const source = from ? this.importedFile(from.specifier, home.file) : home;
      if (source) return this.reachedFrom(source).some((each) => each.mayMakeStereotypes);
      const folder = installedPath(splitNpmLocation(`npm:${from!.specifier}`)[0], home.file);
      const manifest = (folder ? readPackageJson(folder) : {}) as Record<string, object | undefined>;
      return 'haricot' in { ...manifest.dependencies, ...manifest.peerDependencies };
    });
  }
}
