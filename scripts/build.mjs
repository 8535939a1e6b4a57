// Compiles the packages and bundles them into dist/: a few files load much faster than many, and
// the shared chunks give every entry the same copy of each class.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';
import { lazyChunks, packageOf } from './lazy-chunks.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const compiled = mkdtempSync(join(root, 'node_modules', '.haricot-build-'));
const entries = {
  index: 'src/index',
  'core-io': 'packages/core-io/src/index',
  scan: 'packages/scan/src/index',
  context: 'packages/context/src/index',
  esbuild: 'packages/cli/src/esbuild',
  vite: 'packages/cli/src/vite',
  loader: 'packages/cli/src/loader',
};
// The command, and the process in which it loads the app. They require `haricot` by name, as the app does,
// and reach what is not published through the chunks of that same copy.
const commands = { cli: 'packages/cli/src/main', 'cli-app': 'packages/cli/src/app/main' };

/** The resolver is loaded only where TypeScript runs, by a call that no bundler follows. */
const resolver = { types: 'packages/types/src/index' };
const findsResolver = {
  name: 'finds-resolver',
  renderChunk: (code) => code.replace("('@haricot/types')", "('../types.js')"),
};

/** A comment before a call's first argument that tells bundlers how to treat the call. */
const BUNDLER_HINT = /\/\* (webpackIgnore: true|turbopackOptional: true|@vite-ignore) \*\//g;

/**
 * V8 reads a script faster with no comments, and with one byte to a character. The hints for bundlers must stay, so
 * they pass through the printer as arguments.
 */
const quickToLoad = {
  name: 'quick-to-load',
  renderChunk: (code, { fileName }) =>
    ts
      .createPrinter({ removeComments: true })
      .printFile(
        ts.createSourceFile(fileName, code.replace(BUNDLER_HINT, '"hint:$1",'), ts.ScriptTarget.Latest),
      )
      .replace(/"hint:([^"]+)",/g, '/* $1 */')
      .replace(/^( {4})+/gm, (indent) => '\t'.repeat(indent.length / 4))
      .replace(/[\u0080-\uffff]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`),
};

async function bundle(sources, extension, plugins, output) {
  const workspaces = {
    name: 'workspaces',
    resolveId(id, importer) {
      const [, name, entry = 'index'] = /^@haricot\/([^/]+)(?:\/(.+))?$/.exec(id) ?? [];
      if (name) return join(compiled, 'packages', name, 'src', entry + extension);
      if (id.startsWith('.')) return resolve(importer, '..', id + extension);
      return isAbsolute(id) ? id : { id, external: true };
    },
  };
  const build = await rollup({
    input: Object.fromEntries(
      Object.entries(sources).map(([name, path]) => [name, join(compiled, path + extension)]),
    ),
    plugins: [workspaces, ...plugins],
    onwarn(warning) {
      // Among these is a circle of imports.
      throw new Error(warning.message);
    },
  });
  await build.write({
    dir: join(root, 'dist'),
    entryFileNames: `[name]${extension}`,
    // Rollup names the chunk of a package's index after its folder, `src`. Only the XML package is loaded that way.
    chunkFileNames: ({ name }) => `chunks/${name === 'src' ? 'xml' : name}${extension}`,
    minifyInternalExports: false,
    hoistTransitiveImports: false,
    ...output,
  });
}

try {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', '--outDir', compiled], {
    cwd: root,
    stdio: 'inherit',
  });
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  await bundle({ ...entries, ...commands, ...resolver }, '.js', [lazyChunks(), findsResolver, quickToLoad], {
    format: 'cjs',
    generatedCode: 'es2015',
    esModule: true,
    // The loader's default export stays `exports.default`, as its types say.
    exports: 'named',
    banner: ({ facadeModuleId }) =>
      facadeModuleId === join(compiled, `${commands.cli}.js`) ? '#!/usr/bin/env node' : '',
  });
  chmodSync(join(root, 'dist', 'cli.js'), 0o755);
  await bundle(entries, '.d.ts', [dts({ respectExternal: true })], {
    banner: '/// <reference types="node" />',
    // The types of warnings and loggers are declared in core-io, but `haricot/context` is the entry that publishes them.
    manualChunks: (id) => (/core-io.*(warnings|logger)\.d\.ts$/.test(id) ? 'context' : packageOf(id)),
  });
} finally {
  rmSync(compiled, { recursive: true, force: true });
}
