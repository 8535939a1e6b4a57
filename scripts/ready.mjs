// Lets a command work on a fresh clone: installs and builds whatever is missing or out of date.
// Arguments name further folders with a package.json of their own.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command, cwd) => execSync(command, { cwd, stdio: ['ignore', 2, 2] });

function install(folder) {
  const installed = changed(join(folder, 'node_modules', '.package-lock.json'));
  if (installed < changed(join(folder, 'package-lock.json'))) run('npm ci --include=dev', folder);
}

function lastSourceChange() {
  const packages = readdirSync(join(root, 'packages')).map((name) => join(root, 'packages', name, 'src'));
  const files = [join(root, 'src'), ...packages].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
  );
  return Math.max(...files.map(changed));
}

install(root);
if (changed(join(root, 'dist', 'index.d.ts')) < lastSourceChange()) run('npm run build', root);

// The examples and benchmarks import `haricot` by name, as users do.
const link = join(root, 'node_modules', 'haricot');
if (!existsSync(link)) symlinkSync(root, link, 'junction');

for (const folder of process.argv.slice(2)) install(join(root, folder));
