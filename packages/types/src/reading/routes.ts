import type { DeclarationFacts } from '../facts/facts';
import { firstOf } from '../modules/memo';
import type { SourceFile } from '../modules/sources';
import type { Crossing, Names } from '../names/names';
import type { Module } from '../names/program';
import { partsOf, plainName, type Entity } from '../names/scope';

/** How code in `reader` can load a class. Each candidate is checked by following it. */
export function routeTo(entity: Entity, reader: SourceFile, names: Names): DeclarationFacts['from'] {
  const { scope, declaration } = partsOf(entity, 'class')[0]!;
  const { file } = scope;
  const leadsThere = (module: Module) => (path: readonly string[]) =>
    names.aside(() => names.exported(module, path, 'loadable'))?.id === entity.id;
  const isOwn = (other: SourceFile): boolean => other.package.root === reader.package.root;

  if (isOwn(file) && !declaration.isAmbient) {
    let top = scope;
    while (top.parent) top = top.parent;
    const path = entity.id.slice(top.prefix.length).split('.');
    const renamed = [...top.exports]
      .filter(([, link]) => link.from === undefined && link.names.every((name, i) => name === path[i]))
      .map(([name, link]) => [name, ...path.slice(link.names.length)]);
    const found = renamed.find(leadsThere([top]));
    return found && { file: file.name, names: found };
  }

  const isNode = file.package.name === 'node';
  const enters = ({ module }: Crossing): boolean => module[0]!.file.package.root === file.package.root;
  const isPublic = ({ importer, module }: Crossing): boolean =>
    isOwn(importer.file) && !importer.isAmbient && (!isOwn(module[0]!.file) || module[0]!.isAmbient);
  const crossings = names.trail.crossings.filter(isNode ? enters : isPublic);
  return firstOf([...crossings.filter(enters), ...crossings.filter((each) => !enters(each))], (crossing) => {
    const { importer, specifier, module, names: written } = crossing;
    // An alias or a base class may have led there, so the names that were written need not be the class's.
    const guesses = enters(crossing) ? [[plainName(entity.id)], ['default'], []] : [];
    const whole = written[0] === 'default' ? [written.slice(1)] : [];
    const found = [...guesses.slice(0, 1), written, ...whole, ...guesses.slice(1)].find(leadsThere(module));
    if (!found) return undefined;
    if (isNode) return { specifier: specifier.replace(/^(node:)?/, 'node:'), names: found };
    return { specifier, importer: importer.file === reader ? undefined : importer.file.name, names: found };
  });
}
