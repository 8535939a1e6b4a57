import { dirname } from 'node:path';
import { AnnotationContext, type Class, type ContextOptions, type Inspection } from 'haricot';
import { isUnpacked, packageRootOf } from '@haricot/scan/internal';
import { Failure, messageOf } from '../support/failure';
import { displayPath, isInside, relativePath } from '../support/paths';
import { bringsClasses } from './configuration';
import { exportedClasses, load } from './load';
import type { Answers } from './protocol';

interface Declared {
  readonly file: string;
  readonly type?: string;
  readonly source?: string;
  readonly scanned?: boolean;
  readonly isLeftOut: boolean;
}

/** The modules that the app's scans would take under any profile or condition. */
export async function findModules(
  config: Class,
  file: string,
  options: ContextOptions,
): Promise<Answers['modules']> {
  const files = new Set([file]);
  const lost = new Set<string>();
  const starts = new Set([config]);
  const actual = await AnnotationContext.inspectAsync(config, options);

  // The set grows as classes turn up whose own scans a profile or a condition has kept from running.
  for (const start of starts) {
    const inspection = start === config ? actual : await inspectInactive(start, options);
    for (const declared of declarationsOf(inspection.unabridged!)) {
      if (isUnpacked(declared.file)) {
        throw new Failure(
          `${declared.type} comes from an archive, which a bundler cannot import. Unpack it, or leave it off the classpath.`,
        );
      }
      const type = [...(await exportedClasses(declared.file)).values()].find(
        ({ name }) => name === declared.type,
      );
      if (type) files.add(declared.file);
      else if (declared.scanned)
        lost.add(`  ${declared.type}      ${declared.source ?? displayPath(declared.file)}`);
      if (type && declared.isLeftOut && bringsClasses(type)) starts.add(type);
    }
  }
  if (lost.size > 0) {
    const headline = 'A bundle would lose these components, because their files do not export them:';
    throw new Failure([headline, ...lost, 'Export each of them.'].join('\n'));
  }

  const modules = withKeys([...files], packageRootOf(dirname(file)) ?? dirname(file));
  await assertSameBeans(actual, config, options, modules);
  return modules;
}

/** A subclass inherits the scans and the imports, but not the conditions. */
async function inspectInactive(type: Class, options: ContextOptions): Promise<Inspection> {
  // One that is written `extends type` would be taken for a decorator's wrapper, which has the conditions too.
  class Subclass {}
  Object.setPrototypeOf(Subclass, type);
  Object.setPrototypeOf(Subclass.prototype, type.prototype as object);
  try {
    return await AnnotationContext.inspectAsync(Subclass, options);
  } catch (error) {
    throw new Failure(
      `The index must cover ${type.name}, which is not active now, but cannot: ${messageOf(error)}`,
    );
  }
}

function declarationsOf({ beans, skipped }: Inspection): Declared[] {
  // The product of a FactoryBean is declared by its factory, `&name`.
  const products = new Set(beans.filter(({ name }) => name.startsWith('&')).map(({ name }) => name.slice(1)));
  return [
    ...beans.flatMap(({ file, ...bean }) =>
      file && !products.has(bean.name) ? { ...bean, file, isLeftOut: false } : [],
    ),
    // A filter removes a class under every profile, so a bundle can do without it.
    ...skipped
      .filter(
        ({ bean, file, internal }) =>
          bean !== undefined && /\.[cm]?[jt]sx?$/.test(file) && !internal?.isFiltered,
      )
      .map((bean) => ({ ...bean, isLeftOut: true })),
  ];
}

/** Base packages are matched against the keys, so these start at a folder that holds all of the files. */
function withKeys(files: string[], packageFolder: string): Answers['modules'] {
  let root = packageFolder;
  for (const file of files) while (!isInside(root, file) && root !== dirname(root)) root = dirname(root);
  return files
    .map((file): [string, string] => [relativePath(root, file), file])
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

/** A path can hide which base package a file is in, as that of a linked npm package does. */
async function assertSameBeans(
  actual: Inspection,
  config: Class,
  options: ContextOptions,
  list: Answers['modules'],
): Promise<void> {
  const modules: Record<string, unknown> = {};
  for (const [key, file] of list) modules[key] = await load(file);
  const indexed = await AnnotationContext.inspectAsync(config, { ...options, modules });
  const found = new Set(indexed.beans.map(({ name, file }) => `${name} ${file}`));
  const missed = actual.beans.filter(({ name, file }) => !found.has(`${name} ${file}`));
  if (missed.length === 0) return;
  throw new Failure(
    [
      'A scan of the index would miss these beans, because their paths do not show their base package:',
      ...missed.map(({ name, source }) => `  ${name}      ${source ?? ''}`),
      'Scan their folder by a relative path, or list their classes in @Import.',
    ].join('\n'),
  );
}
