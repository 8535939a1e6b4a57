import { componentOptionsOf } from './component';
import { records, siteOf, type AbstractClass } from './records';

/** The annotated classes of the latest evaluation of a file, in declaration order. */
export function declaredIn(file: string): readonly AbstractClass[] {
  fileNewClasses();
  return records.byFile.get(file) ?? [];
}

/** Unlike the others, it reads no call site. */
export function declaredClasses(): AbstractClass[] {
  return [...records.byFile.values(), records.unfiled].flat();
}

export function declaringFiles(): string[] {
  fileNewClasses();
  return [...records.byFile.keys()];
}

/** After a scan has loaded `file`: whatever it declared just now is the whole of a new evaluation. */
export function noteEvaluation(file: string): void {
  fileNewClasses(file);
}

function fileNewClasses(evaluated?: string): void {
  if (records.unfiled.length === 0) return;
  const fresh = new Map<string, AbstractClass[]>();
  for (const type of records.unfiled.splice(0)) {
    const file = siteOf(type)?.file ?? '';
    const types = fresh.get(file);
    if (types) types.push(type);
    else fresh.set(file, [type]);
  }
  for (const [file, types] of fresh) {
    const earlier = records.byFile.get(file) ?? [];
    records.byFile.set(file, file === evaluated ? types : latestEvaluation([...earlier, ...types]));
  }
}

/** No runtime tells us that a file runs again, but then it repeats its first declaration. */
function latestEvaluation(types: AbstractClass[]): AbstractClass[] {
  const describe = (type: AbstractClass): string =>
    `${String(componentOptionsOf(type)?.name)} ${siteOf(type)?.fingerprint}`;
  const [first] = types as [AbstractClass];
  return types.slice(
    types.findLastIndex(
      (type) => type === first || (type.name === first.name && describe(type) === describe(first)),
    ),
  );
}
