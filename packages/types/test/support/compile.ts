import ts from 'typescript';

const libraries = new Map<string, ts.SourceFile | undefined>();

/** Makes a program. All programs share TypeScript's own libraries, which are slow to parse. */
export function compile(files: string[], options: ts.CompilerOptions): ts.Program {
  const host = ts.createCompilerHost(options, true);
  const { getSourceFile } = host;
  host.getSourceFile = (name, version) => {
    if (!name.includes('/typescript/lib/')) return getSourceFile(name, version);
    if (!libraries.has(name)) libraries.set(name, getSourceFile(name, version));
    return libraries.get(name);
  };
  return ts.createProgram(files, options, host);
}
