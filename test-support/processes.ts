import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { tempFolder } from './files';

/** Runs a script in a process of its own, with the built package as `h`. */
export function startScript(code: string, flags: string[] = []) {
  const prelude = `const h = require(${JSON.stringify(join(__dirname, '..'))});\n`;
  const folder = tempFolder({ 'script.js': prelude + code });
  const child = spawn(process.execPath, [...flags, 'script.js'], { cwd: folder });
  let [stdout, stderr] = ['', ''];
  child.stdout.on('data', (chunk) => (stdout += chunk));
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const ended = once(child, 'close').then(([code]) => ({
    code,
    lines: stdout.split('\n').filter(Boolean),
    stderr,
  }));
  return { child, ended };
}

export const runScript = (code: string, flags?: string[]) => startScript(code, flags).ended;
