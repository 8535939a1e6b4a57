/** The compiler options of each decorator mode. */
export const DECORATORS = {
  legacy: { experimentalDecorators: true, emitDecoratorMetadata: true },
  standard: {},
};

/** A strict tsconfig.json that compiles src/ to dist/. The package's "type" decides the module format. */
export function tsconfig(decorators = 'legacy', options = {}) {
  return {
    compilerOptions: {
      target: 'es2022',
      lib: ['es2022'],
      module: 'node16',
      types: ['node'],
      strict: true,
      skipLibCheck: true,
      sourceMap: true,
      rootDir: 'src',
      outDir: 'dist',
      ...DECORATORS[decorators],
      ...options,
    },
    include: ['src'],
  };
}
