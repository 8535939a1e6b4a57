import { Project } from '../support/project.mjs';

/** One installation of the tarball, with the tools that apps import by name. Each app is a sub-folder. */
export async function workspace() {
  const project = await Project.installed();
  return project.link(
    '@jest/globals',
    '@swc/helpers',
    'ts-node',
    'tslib',
    'tsx',
    'typescript',
    'vite',
    'vitest',
  );
}

/** Writes a cell's app into the workspace, and builds it. */
export async function prepare(project, cell, files) {
  const app = project.app(cell.name.replace(/\W+/g, '-'), files);
  await cell.build?.(app, cell);
  return app;
}

/** Runs `haricot types` on a built app. */
export function stamp(app) {
  return app.succeed(app.path('../node_modules/.bin/haricot'), ['types'], {
    HARICOT_CACHE_DIR: app.path('..', '.plugins'),
  });
}

/** Runs an entry of the app. No tool keeps a cache outside it, or calls home. */
export function start(app, cell, entry) {
  const [command, ...args] = cell.start(entry);
  return app.run(command, args, {
    HARICOT_CACHE_DIR: app.path('..', '.plugins'),
    DENO_DIR: app.path('.deno'),
    DENO_NO_UPDATE_CHECK: '1',
    BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0',
    DO_NOT_TRACK: '1',
    NO_COLOR: '1',
  });
}
