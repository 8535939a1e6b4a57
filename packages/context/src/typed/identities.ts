// This file tells whether two ids of one package and one name mean the same declaration. docs/stamps.md has the rules.
import type { Identities, Identity } from '@haricot/types';

/** Version 1 of the stamps leaves these folders out of the id of a declaration file. */
const OMITTED_FOLDERS = /:(?:\.\/)?(?:(?:dist|lib|build|out|types|typings|esm|cjs|commonjs|src|source)\/)*/;

/**
 * Writes each identity into its id, after the file, so that it goes wherever the id does. A table would not do, since
 * two stamps may mean different declarations by one id.
 */
export function withIdentities<Content>(content: Content, identities: Identities | undefined): Content {
  if (!identities) return content;
  const json = JSON.stringify(content).replace(/"(?:[^"\\]|\\.)*"/g, (quoted) => {
    const id = quoted.slice(1, -1);
    if (!Object.hasOwn(identities, id)) return quoted;
    return JSON.stringify(id.replace(/#[^#]*$/, (name) => `?${JSON.stringify(identities[id])}${name}`));
  });
  return JSON.parse(json) as Content;
}

interface IdParts {
  readonly module: string;
  readonly name: string;
  readonly isSource: boolean;
  readonly identity: Identity | undefined;
}

export function partsOf(id: string): IdParts {
  const [, module = '', json, name = ''] = /^(.*?)(?:\?(\{.*\}))?#([^#]*)$/.exec(id) ?? [];
  const identity = json === undefined ? undefined : (JSON.parse(json) as Identity);
  return { module, name, isSource: !module.endsWith('.d'), identity };
}

/** Gives `undefined` where the facts prove neither answer. */
export function isSameDeclaration(a: IdParts, b: IdParts): boolean | undefined {
  const [x, y] = [a.identity, b.identity];
  if (a.isSource && a.module === b.module) return a.name === b.name;
  if (!x || !y || (x.entry === undefined) !== (y.entry === undefined)) return isSpelledAlike(a, b);
  const isOneVersion = x.version === y.version;
  const isOnePlace = x.place === y.place && a.name === b.name;
  if (x.names.some((name) => y.names.includes(name))) {
    // Declaration files that do not mirror their own sources were rewritten by a tool, and prove nothing of those.
    const isRolledUp = isOneVersion && a.isSource !== b.isSource && baseName(x) !== baseName(y);
    return isRolledUp ? undefined : true;
  }
  if (x.names.length > 0 && y.names.length > 0) return isOnePlace && !isOneVersion;
  if (isOnePlace) return true;
  // One view of a package shows two files to be distinct. Across formats or versions, one may have become the other.
  const areBothSeen = isOneVersion || (x.namesakes?.includes(b.module) && y.namesakes?.includes(a.module));
  return areBothSeen && x.entry === y.entry ? false : undefined;
}

const baseName = ({ place }: Identity): string => place.slice(place.lastIndexOf('/') + 1);

/** Where one side has no identity to compare, as in an earlier stamp, only the spelling of the ids is left. */
function isSpelledAlike(a: IdParts, b: IdParts): boolean | undefined {
  const spelled = ({ module, isSource }: IdParts): string =>
    module.replace(OMITTED_FOLDERS, ':') + (isSource ? '.d' : '');
  if (a.name !== b.name || (a.isSource && b.isSource)) return false;
  // No two of Haricot's public types have one name.
  if (spelled(a) === spelled(b) || a.module.startsWith('haricot:')) return true;
  if (a.isSource !== b.isSource) return undefined;
  // If the other file no longer declares that name, its declaration may have moved to this one.
  const [namesakes, other] = a.identity ? [a.identity.namesakes, b] : [b.identity?.namesakes, a];
  return namesakes && !namesakes.includes(other.module) ? undefined : false;
}
