// Runs every test file of this folder in one process, so that Windows boots once. Each also runs alone.
import { readdirSync } from 'node:fs';

const files = readdirSync(new URL('.', import.meta.url)).filter((name) => name.endsWith('.test.mjs'));
for (const file of files) await import(`./${file}`);
