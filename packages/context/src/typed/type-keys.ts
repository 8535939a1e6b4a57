// This file turns the facts about an injection point into the key that it asks for.
import { join } from 'node:path';
import { Resource } from '@haricot/core-io';
import { packageFolder } from '@haricot/core-io/internal';
import { displayPath } from '@haricot/scan/internal';
import type { PointFacts, Type } from '@haricot/types';
import type { RawInjectable } from '../definitions/injectables';
import type { WrittenType } from '../definitions/written-types';
import { addTo } from '../support/lists';
import type { Inherited } from './fact-finder';
import {
  argumentsOf,
  exactText,
  formsOf,
  hasPart,
  idOf,
  isDeclared,
  isHaricots,
  isUnknown,
  lacksName,
  oncePerType,
  show,
  withoutAliases,
} from './type-ids';
import type { TypeCatalogue } from './type-index';
import { WrittenTypeKey } from './written-type-key';

const VALUE_TYPES = new Map<string, unknown>([
  ['string', String],
  ['number', Number],
  ['boolean', Boolean],
  ['bigint', BigInt],
  ['symbol', Symbol],
  ['global#Date', Date],
  ['global#URL', URL],
]);
const LISTS = ['global#Array', 'global#ReadonlyArray'];
const TOO_GENERAL = new Set(['global#Object', 'global#Function', 'global#Promise']);
const MAPS = ['global#Map', 'global#ReadonlyMap'];

/** Returns what a setting converts to for a type, or `undefined` if settings cannot have that type. */
export function valueTypeOf(type: Type): unknown {
  const id = idOf(type);
  if (isHaricots(id, 'Resource')) return Resource;
  if (/^node:.*[#.]URL$/.test(id)) return URL;
  const item = LISTS.includes(id) ? valueTypeOf(argumentsOf(type)[0]!) : undefined;
  return item ? [item] : VALUE_TYPES.get(id);
}

/** Keeps one key for each type, so that its beans are found once however many injection points ask. */
export class TypeKeys {
  /** A type has a key for each way in which it is written, since messages quote that. */
  private readonly known = new Map<string, WrittenTypeKey[]>();

  constructor(readonly catalogue: TypeCatalogue) {}

  /** Returns the keys under which beans compete. Types of the language, Node and Haricot are too common to count. */
  rivalKeysOf(types: readonly Type[]): WrittenTypeKey[] {
    const isShared = (id: string): boolean => /^(global#|node:)/.test(id) || isHaricots(id);
    return types.filter((type) => !isShared(idOf(type))).map((type) => this.keyFor(type));
  }

  /** Returns the key of a class's own parameter, if that simply asks for one required bean. */
  plainKeyOf(point: PointFacts): WrittenTypeKey | undefined {
    if (point.isOptional ?? point.hasDefault ?? point.isRest ?? point.primitive ?? point.problem)
      return undefined;
    const type = point.named ?? point.type;
    return namesOneBean(type) ? this.keyFor(type, point.text?.[0]) : undefined;
  }

  private keyFor(type: Type, text = show(type), whole?: Type): WrittenTypeKey {
    const exact = exactText(whole ?? type);
    const known = this.known.get(exact)?.find(({ description }) => description === text);
    if (known) return known;
    const key = new WrittenTypeKey(type, text, this.catalogue, whole);
    addTo(this.known, exact, key);
    return key;
  }

  writtenTypeOf(point: PointFacts, { known, adapt }: Inherited): WrittenType {
    const type = withoutAliases(adapt(point.type));
    // A list of primitives that can do without beans, such as `ports: Port[] = [80]`, is data.
    const isData = (point.isOptional ?? point.hasDefault) && Array.isArray(valueTypeOf(type));
    const named = isData ? type : adapt(point.named ?? point.type);
    const texts =
      hasPart(point.type, (id) => id.startsWith('$')) && !hasPart(type, isUnknown) ? undefined : point.text;
    const text = texts?.[0] ?? show(type);
    const key = point.problem || point.isRest ? undefined : this.injectableFor(named, texts ?? [], undefined);
    const isCollection = typeof key === 'object' && (key.kind === 'all' || key.kind === 'mapOf');
    const isUnion = idOf(type) === '|' && argumentsOf(type).some((member) => isDeclared(idOf(member)));
    const [line, column, file = known.file.source] = point.at;
    // An optional list of aliased data, such as `rows?: Row[]`, stays undefined unless there are such beans.
    const keepsOwn = point.hasDefault ?? (point.isOptional && !isDeclared(idOf(memberOf(type))));
    return {
      key: isCollection && keepsOwn ? { ...key, hasDefault: true } : key,
      text,
      valueType: valueTypeOf(point.primitive ?? type) ?? (point.text ? Object : undefined),
      isOptional: point.isOptional === true,
      // A default is kept where no bean could be meant. It must not hide a type that cannot be followed.
      hasDefault: point.hasDefault === true && (key !== undefined || !(point.problem ?? isUnion)),
      staysUndefined:
        point.isOptional === true && !key && !point.problem && !hasPart(memberOf(type), mayMeanBean),
      whyUnknown: () => whyUnknown(point, type, text),
      place: () => ({ source: `${shownPath(file, known.root)}:${line}`, column }),
    };
  }

  private injectableFor(written: Type, texts: readonly string[], whole: Type | undefined): RawInjectable {
    const type = formsOf(written)[0]!;
    const id = idOf(type);
    const args = argumentsOf(type);
    if (isHaricots(id, 'Provider')) {
      // An alias of `T | undefined` makes the provider optional.
      const of = (each: Type): RawInjectable => this.injectableFor(each, texts.slice(1), undefined);
      const meaning = formsOf(args[0]!).at(-1)!;
      return whole ? undefined : wrap('provider', (idOf(meaning) === '|' && of(meaning)) || of(args[0]!));
    }
    if (!whole && id === '|' && args.length === 2 && args.includes('undefined'))
      return wrap(
        'optional',
        this.injectableFor(
          args.find((each) => each !== 'undefined')!,
          [],
          undefined,
        ),
      );
    if (!whole && LISTS.includes(id)) return this.collectionOf('all', type, texts);
    if (!whole && MAPS.includes(id) && withoutAliases(args[0] ?? '?') === 'string')
      return this.collectionOf('mapOf', type, texts);
    return isNamed(written) ? this.keyFor(written, texts[0], whole) : undefined;
  }

  private collectionOf(kind: 'all' | 'mapOf', whole: Type, texts: readonly string[]): RawInjectable {
    const element = argumentsOf(whole).at(-1)!;
    const hasProviders = isHaricots(idOf(element), 'Provider');
    const of = hasProviders
      ? this.injectableFor(argumentsOf(element)[0]!, texts.slice(2), whole)
      : this.injectableFor(element, texts.slice(1), whole);
    return of && { kind, of, hasProviders };
  }
}

/** A package may be installed further up than in the root's own `node_modules`. */
function shownPath(file: string, root: string | undefined): string {
  if (root === undefined) return file;
  const [, name, inner] = /^node_modules\/((?:@[^/]+\/)?[^/]+)\/(.*)/.exec(file) ?? [];
  const folder = name && packageFolder(name, join(root, 'package.json'));
  return displayPath(folder ? join(folder, inner!) : join(root, file));
}

function wrap(kind: 'provider' | 'optional', of: RawInjectable): RawInjectable {
  return of && { kind, of };
}

const isHolder = (id: string): boolean =>
  LISTS.includes(id) || MAPS.includes(id) || isHaricots(id, 'Provider');

/** Whether a type names a declaration that a bean can be matched with. */
function isNamed(type: Type): boolean {
  const id = idOf(formsOf(type)[0]!);
  return isDeclared(id) && !TOO_GENERAL.has(id) && !lacksName(type);
}

const namesOneBean = oncePerType((type) => isNamed(type) && !isHolder(idOf(formsOf(type)[0]!)));

/** Returns the innermost element type of a list, a map or a provider. */
function memberOf(type: Type): Type {
  const id = idOf(type);
  return isHolder(id) ? memberOf(argumentsOf(type).at(-1) ?? '?') : type;
}

const mayMeanBean = (id: string): boolean => isDeclared(id) && !id.startsWith('global#');

function whyUnknown(point: PointFacts, type: Type, text: string): string[] {
  const giveKey = 'Or give the key: @Autowired(KEY).';
  if (point.problem) return [`the type ${text} cannot be followed`, point.problem];
  if (!point.text) return ['no type is written', `Write its type. ${giveKey}`];
  if (point.isRest)
    return ['a rest parameter cannot be injected', `Take a list, without the "...": ${text}.`];
  if (valueTypeOf(point.primitive ?? type))
    return [
      `the type is ${text}, and no bean is chosen by that`,
      "Inject a setting with @Value('${key}'), or a bean by its key: @Autowired(KEY).",
    ];
  if (idOf(type) === 'global#Promise')
    return [
      `the type ${text} is a promise`,
      'Declare the type of the bean itself: the container waits for it.',
    ];
  const member = memberOf(type);
  if (isDeclared(idOf(member)) && hasPart(member, (id) => id === '?'))
    return [
      `the type ${text} has a type argument that names no declaration, so no bean can be matched with it`,
      'Declare that argument, as in: interface Patch extends Partial<User> {}.',
      'A member of an enum counts only if the enum has several, with constant values that differ.',
      giveKey,
    ];
  const why =
    idOf(type) === '|'
      ? 'is a union'
      : hasPart(type, (id) => id.startsWith('$'))
        ? 'has an open type parameter'
        : 'names no declaration';
  return [
    `the type ${text} ${why}, so no bean can be matched with it`,
    'Write an interface or a class, or give it a name (type Name = …) that the bean declares too.',
    giveKey,
  ];
}
