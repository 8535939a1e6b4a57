import { dirname, join } from 'node:path';
import { Component, ComponentScan, Configuration, findAnnotation, Import, ImportResource } from 'haricot';
import type { AnnotationType, Class } from 'haricot';
import { wrongUsage } from '../support/failure';
import { displayPath } from '../support/paths';
import { exportedClasses, resolveFrom } from './load';

/** Loads the file, and picks the class to start from. */
export async function loadConfiguration(file: string, exportName: string | undefined): Promise<Class> {
  const classes = await exportedClasses(file);
  const path = displayPath(file);

  if (exportName !== undefined) {
    const named = classes.get(exportName);
    if (named) return named;
    const others =
      classes.size > 0 ? `It exports: ${[...classes.keys()].join(', ')}.` : 'It exports no class.';
    throw wrongUsage(`${path} exports no class "${exportName}". ${others}`);
  }

  const all = [...new Set(classes.values())];
  const configurations = all.filter((type) => carries(type, Configuration) || bringsClasses(type));
  const candidates =
    configurations.length > 0 ? configurations : all.filter((type) => carries(type, Component));
  const chosen =
    candidates.length === 1 ? candidates[0] : candidates.find((type) => type === classes.get('default'));
  if (chosen) return chosen;
  if (candidates.length === 0) {
    throw wrongUsage(
      `${path} exports no configuration class. Export the class that you give to AnnotationContext.`,
    );
  }
  const names = [...classes].filter(([, type]) => candidates.includes(type)).map(([name]) => name);
  throw wrongUsage(
    `${path} exports several configuration classes: ${names.join(', ')}. Choose one with --export ${names[0]}.`,
  );
}

/** Whether it leads a context to further classes. */
export function bringsClasses(type: Class): boolean {
  return carries(type, ComponentScan) || carries(type, Import) || carries(type, ImportResource);
}

function carries<Options>(type: Class, annotation: AnnotationType<Options>): boolean {
  for (let each = type; each.prototype; each = Object.getPrototypeOf(each) as Class) {
    if (findAnnotation(each, annotation) !== undefined) return true;
  }
  return false;
}

/** To another copy of the library, the app's keys and injectable classes would be strangers. */
export function assertSameCopy(file: string): void {
  const theirs = resolveFrom(file, 'haricot');
  if (theirs === undefined || theirs === require.resolve('haricot')) return;
  throw wrongUsage(
    `${displayPath(file)} uses another copy of Haricot than this command. ` +
      `Run that one: node ${displayPath(join(dirname(theirs), 'cli.js'))}, or npx haricot in the app's folder.`,
  );
}
