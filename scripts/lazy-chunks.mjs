// A rollup plugin. Source that `require`s a module of its own loads it on first use, so it gets a file of its own.
import { basename } from 'node:path';

const OWN_REQUIRE = /\brequire\('(\.[^']+|@haricot\/xml)'\)/g;
const PACKAGE = /packages[\\/](core-io|scan|environment|context|cli(?=[\\/]src[\\/]support))[\\/]src/;
const SHARED = ['core-io', 'scan', 'context'];

/**
 * A lazy file is handed the chunks that it needs. If it required them, then after `jest.resetModules()` it
 * would get a second copy of each, with other classes than the running context's.
 */
const asFunction = (code) =>
  `'use strict';\nmodule.exports = (chunks) => {\nconst exports = {};\n` +
  `${code.replace(/require\('\.\/([\w-]+)\.js'\)/g, "chunks['$1']")}\nreturn exports;\n};`;

const loaderFor = (name) => {
  const lower = SHARED.slice(0, SHARED.indexOf(name)).map((each) => `'${each}': require('./${each}.js')`);
  return `const chunks = { ${[...lower, `'${name}': exports`].join(', ')} }, lazyChunks = new Map();
const lazily = (make) => lazyChunks.get(make) ?? lazyChunks.set(make, make(chunks)).get(make);`;
};

/** Every context has an environment, so those two packages share a chunk. */
export const packageOf = (id) => PACKAGE.exec(id)?.[1].replace('environment', 'context');

export function lazyChunks() {
  const isEager = (id, { getModuleInfo }, seen = new Set()) => {
    const { isEntry, importers } = getModuleInfo(id);
    seen.add(id);
    return isEntry || importers.some((each) => !seen.has(each) && isEager(each, { getModuleInfo }, seen));
  };
  return {
    name: 'lazy-chunks',
    transform: (code) => code.replace(OWN_REQUIRE, "import('$1')"),
    renderDynamicImport: ({ targetModuleId }) =>
      targetModuleId ? { left: 'lazily(require(', right: '))' } : null,
    /** All that a package loads at once is one chunk. */
    outputOptions: (options) => ({
      ...options,
      manualChunks: (id, graph) => (isEager(id, graph) ? packageOf(id) : undefined),
    }),
    renderChunk(code, { name, fileName, isDynamicEntry, imports }) {
      if (!isDynamicEntry) {
        if (!code.includes('lazily(require(')) return null;
        return code.replace("'use strict';", (start) => `${start}\n${loaderFor(name)}`);
      }
      const isShared = (file) => !file.startsWith('chunks/') || SHARED.includes(basename(file, '.js'));
      if (SHARED.includes(name) || !imports.every(isShared))
        throw new Error(`${fileName} must be lazy alone, and import only ${SHARED.join(', ')}.`);
      return asFunction(code);
    },
  };
}
