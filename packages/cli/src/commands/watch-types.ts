import { rmSync, statSync, utimesSync } from 'node:fs';
import type { StampReport } from '@haricot/types/stamping/stamp-build';
import { messageOf } from '../support/failure';
import { displayPath } from '../support/paths';
import { END, nextState } from './watch';
import { stateOfFiles } from './watched-files';

/** `node --watch` restarts 200 ms after tsc has written, and should find the stamps there by then. */
const SHORTEST_PAUSE_MS = 40;

/** Stamps a build, and again after every change, until the process is stopped. */
export async function watchTypes(
  tsconfig: string,
  stamp: () => StampReport,
  describe: (report: StampReport) => string,
): Promise<never> {
  // A handler runs between two stampings, so a signal leaves no draft behind.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit());
  process.stdout.once('error', () => process.exit());
  const everStamped = new Set<string>();
  let folders: readonly string[] = [];
  const look = (): string => stateOfFiles(tsconfig, folders);
  // The state is taken before the stamping, so no write of tsc's is missed. Our own cost one round that writes nothing.
  for (let state = look(), said = ''; ; state = await nextState(look, state, SHORTEST_PAUSE_MS)) {
    let text: string;
    try {
      const report = stamp();
      folders = report.folders;
      for (const file of report.stamped) everStamped.add(file);
      const gone = report.orphans.filter((file) => everStamped.delete(file));
      for (const file of gone) {
        rmSync(file, { force: true });
        console.log(`Deleted ${displayPath(file)}, which has lost its source.`);
      }
      if (report.hasWritten || gone.length > 0) {
        report.stamped.forEach(touch);
        said = '';
      }
      text = describe({ ...report, orphans: report.orphans.filter((file) => !gone.includes(file)) });
    } catch (error) {
      text = messageOf(error);
    }
    if (text !== said) console.log(`${text}\n${END}`);
    said = text;
  }
}

/** Wakes `node --watch`, which knows only the files that have run, and so not a new component. The times stay. */
function touch(file: string): void {
  const { atimeMs, mtimeMs } = statSync(file);
  utimesSync(file, atimeMs / 1000, mtimeMs / 1000);
}
