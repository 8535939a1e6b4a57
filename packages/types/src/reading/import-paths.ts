import type { DeclarationFacts } from '../facts/facts';
import { firstOf } from '../modules/memo';
import type { SourceFile } from '../modules/sources';
import type { FollowedImport, NameResolver } from '../names/names';
import type { Module } from '../names/program';
import { declarationsOf, plainName, type ResolvedSymbol } from '../names/scope';

/** Finds how code in `reader` can import a class at run time. Each candidate is checked by resolving it. */
export function importPathTo(
  symbol: ResolvedSymbol,
  reader: SourceFile,
  names: NameResolver,
): DeclarationFacts['from'] {
  const { scope, declaration } = declarationsOf(symbol, 'class')[0]!;
  const { file } = scope;
  const leadsThere = (module: Module) => (path: readonly string[]) =>
    names.tryUntraced(() => names.exported(module, path, 'loadable'))?.id === symbol.id;
  const isOwn = (other: SourceFile): boolean => other.package.root === reader.package.root;

  if (isOwn(file) && !declaration.isAmbient) {
    let top = scope;
    while (top.parent) top = top.parent;
    const path = symbol.id.slice(top.prefix.length).split('.');
    const renamed = [...top.exports]
      .filter(([, link]) => link.from === undefined && link.names.every((name, i) => name === path[i]))
      .map(([name, link]) => [name, ...path.slice(link.names.length)]);
    const found = renamed.find(leadsThere([top]));
    return found && { file: file.name, names: found };
  }

  const isNode = file.package.name === 'node';
  const enters = ({ module }: FollowedImport): boolean => module[0]!.file.package.root === file.package.root;
  const isPublic = ({ importer, module }: FollowedImport): boolean =>
    isOwn(importer.file) && !importer.isAmbient && (!isOwn(module[0]!.file) || module[0]!.isAmbient);
  const followedImports = names.trace.followedImports.filter(isNode ? enters : isPublic);
  return firstOf(
    [...followedImports.filter(enters), ...followedImports.filter((each) => !enters(each))],
    (followed) => {
      const { importer, specifier, module, names: written } = followed;
      // An alias or a base class may have led there, so the names that were written need not be the class's.
      const guesses = enters(followed) ? [[plainName(symbol.id)], ['default'], []] : [];
      const whole = written[0] === 'default' ? [written.slice(1)] : [];
      const found = [...guesses.slice(0, 1), written, ...whole, ...guesses.slice(1)].find(leadsThere(module));
      if (!found) return undefined;
      if (isNode) return { specifier: specifier.replace(/^(node:)?/, 'node:'), names: found };
      return { specifier, importer: importer.file === reader ? undefined : importer.file.name, names: found };
    },
  );
}
