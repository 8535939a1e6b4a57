import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { describe, test } from 'node:test';
import { Project } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { INJECT_LISTS } from './inject-lists.mjs';

// TypeScript 6 no longer has the node10 resolution.
const project = await Project.installed({ alongside: ['typescript@5.9.3'] });

const RESOLUTIONS = {
  node16: { type: 'commonjs', module: 'node16' },
  nodenext: { type: 'module', module: 'nodenext' },
  bundler: { type: 'module', module: 'esnext' },
  node10: { type: 'commonjs', module: 'commonjs', compiler: project.path('node_modules/typescript/bin/tsc') },
};

// What must not compile is marked with a directive, which is itself an error if the line does compile.
describe('the declarations and the type cases compile', { concurrency: availableParallelism() }, () => {
  for (const [moduleResolution, { type, module, compiler }] of Object.entries(RESOLUTIONS)) {
    for (const decorators of ['legacy', 'standard']) {
      test(`${moduleResolution}, ${decorators} decorators`, async () => {
        const options = {
          module,
          moduleResolution,
          // The declarations are the same in both modes, and checking Node's own takes most of the time.
          skipLibCheck: decorators === 'standard',
          declaration: true,
          emitDecoratorMetadata: false,
        };
        const app = project.app(`${moduleResolution}-${decorators}`, {
          'package.json': { type },
          'tsconfig.json': tsconfig(decorators, options),
          'src/inject-lists.ts': INJECT_LISTS,
        });
        app.copy(new URL('fixtures/types', import.meta.url), 'src');
        if (decorators === 'standard') rmSync(app.path('src/parameters.ts'));
        await (compiler ? app.node(compiler) : app.tsc());
      });
    }
  }
});
