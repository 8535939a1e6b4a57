// Tracks which annotated classes each file has declared. An "evaluation" is one run of a file's code.
import { currentClasses } from './evaluations';
import { identityOf } from './file-identity';
import { indexedFiles, records, spellings } from './process-state';
import { siteOf, type AbstractClass } from './records';

/** The annotated classes of the latest evaluation of a file, in declaration order. */
export function declaredIn(file: string): readonly AbstractClass[] {
  return records.byFile.get(spellingThatRan(file) ?? file) ?? [];
}

/** The path under which a file has declared classes, given that path or the file's identity. */
export function spellingThatRan(file: string): string | undefined {
  fileNewClasses();
  if (records.byFile.has(file)) return file;
  // Another copy of Haricot may have filed classes too.
  if (indexedFiles.size < records.byFile.size) for (const each of records.byFile.keys()) index(each);
  return spellings.get(file);
}

/** Lists the annotated classes of all files. It is cheap, because it reads no call site to learn their files. */
export function declaredClasses(): AbstractClass[] {
  return [...records.byFile.values(), records.unfiled].flat();
}

export function declaringFiles(): string[] {
  fileNewClasses();
  return [...records.byFile.keys()];
}

/** Records that a scan has just run `file`, so the classes that it declared replace all of its earlier ones. */
export function noteEvaluation(file: string, identity: string): void {
  fileNewClasses({ file, identity });
}

function fileNewClasses(evaluated?: { file: string; identity: string }): void {
  if (records.unfiled.length === 0) return;
  const fresh = new Map<string, AbstractClass[]>();
  for (const type of records.unfiled.splice(0)) {
    const file = siteOf(type)?.file ?? '';
    const types = fresh.get(file);
    if (types) types.push(type);
    else fresh.set(file, [type]);
  }
  for (const [file, types] of fresh) {
    const isWhole = file === evaluated?.file;
    records.byFile.set(file, isWhole ? types : currentClasses(file, records.byFile.get(file) ?? [], types));
    index(file, isWhole ? evaluated.identity : undefined);
  }
}

function index(file: string, identity?: string): void {
  if (indexedFiles.has(file)) return;
  indexedFiles.add(file);
  spellings.set(identity ?? identityOf(file), file);
}
