// The plugin author's build: compiles pirate/ and packs it as plugins/pirate.zip. It touches nothing of the host.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import AdmZip from 'adm-zip';
import ts from 'typescript';

const here = fileURLToPath(new URL('.', import.meta.url));
const { compilerOptions } = JSON.parse(readFileSync(join(here, 'tsconfig.json'), 'utf8'));
const zip = new AdmZip();

for (const name of readdirSync(join(here, 'pirate/greeters'))) {
  const source = readFileSync(join(here, 'pirate/greeters', name), 'utf8');
  const content = name.endsWith('.ts') ? ts.transpileModule(source, { compilerOptions }).outputText : source;
  zip.addFile(`greeters/${name.replace(/\.ts$/, '.js')}`, Buffer.from(content));
}
zip.writeZip(join(here, 'plugins/pirate.zip'));
console.log('Packed plugins/pirate.zip');
