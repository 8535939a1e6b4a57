import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync } from 'node:fs';
import { realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run, succeed } from './run.mjs';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));

/** The folder of a package that e2e/ or the root has installed. */
export function tool(name, ...path) {
  const folders = [join(checkout, 'e2e', 'node_modules', name), join(checkout, 'node_modules', name)];
  const folder = folders.find((each) => existsSync(each));
  if (!folder) throw new Error(`${name} is not installed. Run: node scripts/ready.mjs e2e`);
  return join(folder, ...path);
}

/** A folder outside the checkout, with a user's files in it. */
export class Project {
  constructor(folder) {
    this.folder = folder;
  }

  /** An empty one. It is removed at exit, unless KEEP_PROJECTS is set. */
  static temporary() {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'haricot-e2e-')));
    if (process.env.KEEP_PROJECTS) console.log(`Keeping ${folder}`);
    else process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    return new Project(folder);
  }

  /** One with Haricot installed by npm, from the tarball unless `from` says otherwise. */
  static async installed({ from, alongside = [] } = {}) {
    const project = Project.temporary().write({ 'package.json': { private: true } });
    const flags = ['--prefer-offline', '--no-audit', '--no-fund'];
    await project.succeed('npm', ['install', ...flags, from ?? (await tarball()), ...alongside]);
    return project;
  }

  path(...path) {
    return join(this.folder, ...path);
  }

  /** A package of its own in a sub-folder, which sees what is installed here. */
  app(name, files = {}) {
    return new Project(this.path(name)).write({ 'package.json': { private: true }, ...files });
  }

  /** Writes `{ path: content }`. What is neither text nor a Buffer is written as JSON. */
  write(files) {
    for (const [path, content] of Object.entries(files)) {
      const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
      mkdirSync(dirname(this.path(path)), { recursive: true });
      writeFileSync(this.path(path), isRaw ? content : JSON.stringify(content, null, 2));
    }
    return this;
  }

  read(path) {
    return readFileSync(this.path(path), 'utf8');
  }

  /** Copies the content of a folder, given as a path or a URL. */
  copy(source, target = '.') {
    cpSync(source, this.path(target), { recursive: true });
    return this;
  }

  /** Makes tools importable here without installing them again. */
  link(...names) {
    for (const name of names) {
      const link = this.path('node_modules', name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(tool(name), link, 'junction');
    }
    return this;
  }

  run(command, args, env) {
    return run(command, args, { cwd: this.folder, env });
  }

  succeed(command, args, env) {
    return succeed(command, args, { cwd: this.folder, env });
  }

  /** Runs Node, which must succeed, and gives the standard output. */
  node(...args) {
    return this.succeed(process.execPath, args);
  }

  /** Runs the root's TypeScript compiler, which must succeed. */
  tsc(...args) {
    return this.node(tool('typescript', 'bin/tsc'), ...args);
  }
}

let packed;

/** The path of what `npm pack` makes of the built checkout, packed once in a process. */
export function tarball() {
  return (packed ??= pack());
}

async function pack() {
  const target = Project.temporary();
  const args = ['pack', '--ignore-scripts', '--silent', '--pack-destination', target.folder];
  const output = await succeed('npm', args, { cwd: checkout });
  return target.path(output.trim().split('\n').at(-1));
}
