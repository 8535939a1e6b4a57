// npm runs this after its own install in a clone, but also for `npm install ../haricot`, where it has
// installed nothing in the clone.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

if (!existsSync(new URL('../node_modules/rollup', import.meta.url))) {
  // Without scripts, or npm would run this one again.
  execSync('npm ci --include=dev --ignore-scripts --global=false', {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    stdio: ['ignore', 2, 2],
  });
}
await import('./build.mjs');
