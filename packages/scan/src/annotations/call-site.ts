import { existsSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { nodeModule } from '@haricot/core-io/internal';
import { declarationLine, type DeclarationName } from './declaration-line';

type StackFrame = NodeJS.CallSite;
type Callable = (...args: never[]) => unknown;

/** Helpers and loaders are known by their packages, since a file of the user's may have any name. */
const HELPER_FILE =
  /[\\/](reflect-metadata|tslib)([@\\/]\d[^\\/]*)?[\\/](Reflect\w*|tslib(\.\w+)?)\.m?js$|@(swc[\\/]helpers|babel[\\/]runtime(-corejs\d)?|oxc-project[\\/+_]runtime)[@\\/]|^bun:/;
/** The helpers of swc and Babel apply a class's standard decorators in a getter named `c`. Rollup adds `$1` to a copy. */
const HELPER_NAME = /^(_+\w*decorate\w*|_*apply_?(class|member)?decs?(OfKind|_?\d\w*)?)(\$\w+)?$|^get c$/i;
const LOADER_FILE =
  /^(node|ext|internal):|[\\/]node_modules[\\/](jest-(runtime|runner|circus|jasmine2|each|mock)|@vitest|vitest|vite|vite-node)[\\/]/;

const LOCATION = /(?:\(|at )(?:async )?((?:file:|\/|[A-Za-z]:[\\/]).*):(\d+):(\d+)\)?\s*$/;

/** Bun formats a stack when it is captured, so its frames cannot be asked for later. */
const READS_AT_ONCE = 'Bun' in globalThis;

/** Where a call came from. Capturing a stack is cheap and reading it is not, so the stack is read on first use. */
export class CallSite {
  declare private stack: unknown;
  declare private text: string | undefined;
  declare private declaring: StackFrame[] | undefined;
  declare private script: string | undefined;
  declare private hasHelper: boolean | undefined;
  private frames: StackFrame[] | undefined = undefined;

  /** Captures the callers of `callee`. */
  constructor(
    callee: Callable | (abstract new (...args: never[]) => unknown),
    depth: number,
    private readonly declared?: DeclarationName,
  ) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = depth;
    if (READS_AT_ONCE) this.frames = withRawFrames(() => (Error.captureStackTrace(this, callee), this.stack));
    else Error.captureStackTrace(this, callee);
    Error.stackTraceLimit = limit;
  }

  private get allFrames(): StackFrame[] {
    return (this.frames ??= withRawFrames(() => this.stack));
  }

  get files(): string[] {
    return this.allFrames.flatMap((frame) => fileAt(scriptOf(frame)) ?? []);
  }

  /** The file that holds the decorated declaration. */
  get file(): string | undefined {
    return fileAt(this.declaringScript());
  }

  /** The URL that the declaring file was imported by, with its query. */
  get url(): string | undefined {
    const script = this.declaringScript();
    return script.startsWith('file:') ? script : undefined;
  }

  /** The module whose code led to the declaration. It differs from `file` when `file` holds a class factory. */
  get runningFile(): string | undefined {
    return fileAt(scriptOf(this.declaringFrames().at(-1)));
  }

  /** The hash of the running file, which changes when the file is edited and loaded again. Only V8 gives one. */
  get scriptHash(): string | undefined {
    return (this.declaringFrames().at(-1) as Partial<StackFrame> | undefined)?.getScriptHash?.();
  }

  /** Whether the caller runs as an ES module. Jest names ES modules by path, so there a missing `this` shows them. */
  get isModule(): boolean {
    if (this.url !== undefined) return true;
    return 'JEST_WORKER_ID' in process.env && this.declaringFrames().at(-1)?.getTypeName() === null;
  }

  /** A text that is equal for two evaluations of one declaration, and differs for two calls of a class factory. */
  get fingerprint(): string {
    return this.declaringFrames()
      .map((frame) => `${frame.getLineNumber()}:${frame.getColumnNumber()}`)
      .join();
  }

  /**
   * Whether a compiler's helper in the stack pinpoints the declaration. If not, two classes may share a fingerprint.
   */
  get isDeclaration(): boolean {
    return this.declaringFrames().length > 0 && this.hasHelper === true;
  }

  /** Gives a place such as `src/shop/checkout.ts:9`, using the same source maps as the process's own stack traces. */
  toString(): string {
    return (this.text ??= this.describe());
  }

  /** The line in the source, if a source map has given it. */
  get mappedLine(): number | undefined {
    const [frame] = this.declaringFrames();
    // Bun and Deno apply source maps to the frames themselves.
    if ('Bun' in globalThis || 'Deno' in globalThis) return frame?.getLineNumber() ?? undefined;
    const [, , line, column] = (frame && LOCATION.exec(format(frame))) ?? [];
    const isMoved = `${line}:${column}` !== `${frame?.getLineNumber()}:${frame?.getColumnNumber()}`;
    return line && isMoved ? Number(line) : undefined;
  }

  private describe(): string {
    const [frame] = this.declaringFrames();
    if (!frame) return 'an unknown file';
    const mapped = LOCATION.exec(format(frame));
    const file = toPath(mapped?.[1] ?? (frame.getFileName() || scriptOf(frame)));
    const line =
      (this.declared && declarationLine(file, this.declared)) ?? mapped?.[2] ?? frame.getLineNumber();
    return `${displayPath(file)}:${line}`;
  }

  private declaringScript(): string {
    return (this.script ??= scriptOf(this.declaringFrames()[0]));
  }

  /**
   * A decorator is called by the compiler's helper, perhaps through wrappers that the user wrote, and
   * the declaration is what called the helper. With no helper, it is the outermost frame of the module.
   */
  private declaringFrames(): StackFrame[] {
    return (this.declaring ??= this.findDeclaringFrames());
  }

  private findDeclaringFrames(): StackFrame[] {
    const frames: StackFrame[] = [];
    let afterHelper = -1;
    for (const frame of this.allFrames) {
      const script = scriptOf(frame);
      if (HELPER_FILE.test(script) || HELPER_NAME.test(frame.getFunctionName() ?? '')) {
        if (afterHelper < 0 || afterHelper === frames.length) afterHelper = frames.length;
      } else if (isLoader(frame, script) || evaluates(frame, frames.at(-1))) break;
      else if (fileAt(script)) frames.push(frame);
    }
    this.hasHelper = afterHelper >= 0 && afterHelper < frames.length;
    return this.hasHelper ? frames.slice(afterHelper) : frames.slice(-1);
  }
}

/** Makes a path relative to the working directory, if the file lies inside that directory. */
export function displayPath(file: string): string {
  const path = relative(process.cwd(), file);
  return path === '' || path.startsWith('..') || isAbsolute(path) ? file : path.replaceAll(sep, '/');
}

/** Reads a stack as frames, and leaves `Error.prepareStackTrace` as it was. */
function withRawFrames(read: () => unknown): StackFrame[] {
  const found = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
  const raw = (_: Error, frames: StackFrame[]): unknown => frames;
  // A monitoring agent may have put a setter here that wraps or keeps our hook, so we bypass it if we can.
  const redefines = found?.configurable && !found.writable && !READS_AT_ONCE;
  const hook = redefines ? undefined : Error.prepareStackTrace;
  if (redefines) Object.defineProperty(Error, 'prepareStackTrace', { value: raw });
  else Error.prepareStackTrace = raw;
  try {
    const frames = read();
    return Array.isArray(frames) ? (frames as StackFrame[]) : [];
  } finally {
    if (redefines) Object.defineProperty(Error, 'prepareStackTrace', found);
    else Error.prepareStackTrace = hook!;
    if (!found) Reflect.deleteProperty(Error, 'prepareStackTrace');
  }
}

function format(frame: StackFrame): string {
  try {
    // Node falls back on the main realm's hook, and that is where Jest puts its own.
    const { runInThisContext } = require('node:vm') as typeof import('node:vm');
    const realm =
      typeof Error.prepareStackTrace === 'function' ? Error : (runInThisContext('Error') as ErrorConstructor);
    const text = String(realm.prepareStackTrace?.(new Error(), [frame]));
    return process.sourceMapsEnabled && text.includes(positionOf(frame))
      ? (mappedByNode(frame) ?? text)
      : text;
  } catch {
    // A hook that cannot format a borrowed frame costs only the mapping of the line.
    return '';
  }
}

const positionOf = (frame: StackFrame): string =>
  `${scriptOf(frame)}:${frame.getLineNumber()}:${frame.getColumnNumber()}`;

/** Next.js replaces Node's hook with one that applies no source maps, though Node still holds them. */
function mappedByNode(frame: StackFrame): string | undefined {
  const map = nodeModule().findSourceMap(scriptOf(frame));
  const origin = map?.findOrigin(frame.getLineNumber()!, frame.getColumnNumber()!);
  if (!origin || !('fileName' in origin)) return undefined;
  // In a map that has sections, Node leaves the sources relative.
  const { protocol, href } = new URL(origin.fileName, pathToFileURL(toPath(scriptOf(frame))));
  return protocol === 'file:' ? `at ${href}:${origin.lineNumber}:${origin.columnNumber}` : undefined;
}

/** Whether a frame is a module loader's. Bun's `require` is native code with no name, unlike `forEach`. */
function isLoader(frame: StackFrame, script: string): boolean {
  if (script !== '[native code]') return LOADER_FILE.test(script);
  return /^(anonymous|require)?$/.test(frame.getFunctionName() ?? '');
}

/** A runner such as Vite's makes a function of a module's text, and calls it from a file of its own. */
function evaluates(frame: StackFrame, callee: StackFrame | undefined): boolean {
  return callee !== undefined && !callee.getFileName() && Boolean(frame.getFileName());
}

/**
 * The path or URL of the code that runs. Code that a runner evaluates has only a `sourceURL`, and Deno's
 * file name is that of its source map's original.
 */
function scriptOf(frame: StackFrame | undefined): string {
  if ('Deno' in globalThis) return frame?.getScriptNameOrSourceURL() ?? '';
  return frame?.getFileName() || unescaped(frame?.getScriptNameOrSourceURL() ?? '');
}

/** Undoes Vite's escapes in a path. Vite escapes blanks, because a `sourceURL` ends at the first one. */
function unescaped(name: string): string {
  if (!name.includes('%') || !isAbsolute(name) || existsSync(name)) return name;
  return name.replace(/(%[0-9A-F]{2})+/g, (escape) =>
    Buffer.from(escape.replaceAll('%', ''), 'hex').toString(),
  );
}

function fileAt(script: string): string | undefined {
  const path = toPath(script);
  return isAbsolute(path) ? path : undefined;
}

function toPath(name: string): string {
  return name.startsWith('file:') ? fileURLToPath(name) : name;
}
