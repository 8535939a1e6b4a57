// An install from a clone's folder or from git needs the script `prepare`. A tarball is built already, and npm warns
// of the script there. So `prepack` hides it, and `postpack` restores it.
import { readFileSync, writeFileSync } from 'node:fs';

const file = new URL('../package.json', import.meta.url);
const [shown, hidden] = ['"prepare":', '"prepare:clone":'];
const [from, to] = process.argv[2] === 'hide' ? [shown, hidden] : [hidden, shown];
writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));
