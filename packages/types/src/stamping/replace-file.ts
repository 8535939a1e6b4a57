import { chmodSync, existsSync, linkSync, readFileSync, realpathSync } from 'node:fs';
import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { HaricotError } from '@haricot/core-io';
import { codeOf, messageOf } from '@haricot/core-io/internal';

/**
 * Replaces a file's text, unless the compiler has written it again since `old` was read. A rename is atomic, so a full
 * disk or a kill leaves the file whole. But on Linux `node --watch` follows a file's inode and not its name, so the
 * original inode gets the new text too, under a spare name, and is then moved back.
 */
export function replaceFile(path: string, old: string, text: string): void {
  const file = realpathSync(path);
  const [draft, original] = [`${file}.${process.pid}.tmp`, `${file}.${process.pid}.old.tmp`];
  try {
    writeFileSync(draft, text);
    chmodSync(draft, statSync(file).mode);
    if (readFileSync(file, 'utf8') !== old) throw new Error('another program is writing it');
    const isKept = succeeds(() => linkSync(file, original));
    renameSync(draft, file);
    if (isKept && succeeds(() => writeFileSync(original, text))) succeeds(() => renameSync(original, file));
  } catch (error) {
    const isReadOnly = ['EACCES', 'EPERM', 'EROFS'].includes(String(codeOf(error)));
    const reason = isReadOnly ? 'its folder is read-only' : messageOf(error);
    throw new HaricotError('ILLEGAL_STATE', `Cannot write ${path}: ${reason}. The file is as it was.`, {
      cause: error,
    });
  } finally {
    for (const spare of [draft, original]) if (existsSync(spare)) rmSync(spare);
  }
}

/** A file system may have no hard links, and a file may be read-only. The plain rename then has to do. */
function succeeds(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
