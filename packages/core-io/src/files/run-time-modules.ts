// Loads modules whose names are known only at run time. A bundler that saw `require(file)` or `import(url)` would warn
// of it or fail on it, and would put its own loader there, which knows no file outside the bundle.
import { nodeModule } from './package-folder';

/** Loads a built-in module, or a file by its absolute path. Under Jest it uses Jest's `require`. */
export function requireAtRunTime(file: string): unknown {
  // Only a real module has `require`. What a bundler gives in its place has little more than `exports`.
  const own: Partial<NodeJS.Module> = module;
  return own.require ? own.require(file) : nodeModule().createRequire(process.execPath)(file);
}

export function importAtRunTime(specifier: string): Promise<unknown> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
}
