import { isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

type Frame = NodeJS.CallSite;
type Callable = (...args: never[]) => unknown;

const HELPER_FILE =
  /[\\/](Reflect(Lite)?\.js|tslib[\w.]*\.m?js|decorate\.js)$|[\\/]@(swc|babel|oxc-project)[\\/]|^bun:/;
const HELPER_NAME = /^_+(\w*decorate|esDecorate)\w*$|^_*apply_?(class|member)?decs?(_?\d\w*)?$/i;
const LOADER_FILE = /^(node|ext|internal):|[\\/]node_modules[\\/](jest-|@?vitest|vite)/;

/** Bun formats a stack when it is captured, so its frames cannot be asked for later. */
const READS_AT_ONCE = 'Bun' in globalThis;

/** Where a call came from. Capturing is cheap and reading is not, so it is read on first use. */
export class CallSite {
  declare private stack: unknown;
  private frames: Frame[] | undefined = undefined;

  /** Captures the callers of `callee`. */
  constructor(callee: Callable | (abstract new (...args: never[]) => unknown), depth: number) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = depth;
    if (READS_AT_ONCE) this.frames = withRawFrames(() => (Error.captureStackTrace(this, callee), this.stack));
    else Error.captureStackTrace(this, callee);
    Error.stackTraceLimit = limit;
  }

  get allFrames(): Frame[] {
    return (this.frames ??= withRawFrames(() => this.stack));
  }

  get files(): string[] {
    return this.allFrames.flatMap((frame) => fileOf(frame) ?? []);
  }

  /** The file that holds the decorated declaration. */
  get file(): string | undefined {
    return fileOf(this.declaringFrames()[0]);
  }

  /** Whether the caller runs as an ES module. Jest names those by path, but they have no `this`. */
  get isModule(): boolean {
    const frames = this.declaringFrames();
    if (frames[0]?.getFileName()?.startsWith('file:')) return true;
    return 'JEST_WORKER_ID' in process.env && frames.at(-1)?.getTypeName() === null;
  }

  /** Equal for two evaluations of one declaration, and different for two calls of a class factory. */
  get fingerprint(): string {
    return this.declaringFrames()
      .map((frame) => `${frame.getLineNumber()}:${frame.getColumnNumber()}`)
      .join();
  }

  /** `src/shop/checkout.ts:9`, through the source maps that the process uses for its own stack traces. */
  toString(): string {
    const [frame] = this.declaringFrames();
    if (!frame) return 'an unknown file';
    const mapped = /(?:\(|at )(?:async )?((?:file:|\/|[A-Za-z]:[\\/]).*):(\d+):\d+\)?\s*$/.exec(
      format(frame),
    );
    const file = toPath(mapped?.[1] ?? frame.getFileName() ?? '');
    return `${displayPath(file)}:${mapped?.[2] ?? frame.getLineNumber()}`;
  }

  /**
   * A decorator is called by the compiler's helper, perhaps through wrappers that the user wrote, and
   * the declaration is what called the helper. With no helper, it is the outermost frame of the module.
   */
  private declaringFrames(): Frame[] {
    const frames: Frame[] = [];
    let afterHelper = -1;
    for (const frame of this.allFrames) {
      const file = frame.getFileName() ?? '';
      if (HELPER_FILE.test(file) || HELPER_NAME.test(frame.getFunctionName() ?? '')) {
        if (afterHelper < 0 || afterHelper === frames.length) afterHelper = frames.length;
      } else if (LOADER_FILE.test(file)) break;
      else if (fileOf(frame)) frames.push(frame);
    }
    return afterHelper >= 0 && afterHelper < frames.length ? frames.slice(afterHelper) : frames.slice(-1);
  }
}

/** Relative to the working directory, where that is shorter. */
export function displayPath(file: string): string {
  const path = relative(process.cwd(), file);
  return path === '' || path.startsWith('..') || isAbsolute(path) ? file : path.replaceAll(sep, '/');
}

function withRawFrames(read: () => unknown): Frame[] {
  const hook = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
  Error.prepareStackTrace = (_, frames) => frames;
  try {
    const frames = read();
    return Array.isArray(frames) ? (frames as Frame[]) : [];
  } finally {
    Error.prepareStackTrace = hook?.value as typeof Error.prepareStackTrace;
  }
}

function format(frame: Frame): string {
  try {
    return String(Error.prepareStackTrace?.(new Error(), [frame]));
  } catch {
    // A hook that cannot format a borrowed frame costs only the mapping of the line.
    return '';
  }
}

function fileOf(frame: Frame | undefined): string | undefined {
  const path = toPath(frame?.getFileName() ?? '');
  return isAbsolute(path) ? path : undefined;
}

function toPath(name: string): string {
  return name.startsWith('file:') ? fileURLToPath(name) : name;
}
