import { HaricotError } from '@haricot/core-io';
import { nearNames } from '@haricot/core-io/internal';
import { shellExpansionOf } from '../formats/shell-expansion';
import { variableNames } from '../settings/key-names';
import { looksSecret, quoteKey } from '../settings/secrets';
import { MAX_DEPTH, MAX_SIZE, type Setting } from '../settings/setting';
import { isWithin } from './usage';

export interface Settings {
  find(key: string): Setting | undefined;
  keys(): Iterable<string>;
  /** The classpath roots, if none of them held an application file. */
  readonly rootsWithoutFiles?: readonly string[];
}

/** Text with no placeholder left, and what an error may say about it. */
export interface Resolved {
  readonly text: string;
  readonly items?: readonly Resolved[] | undefined;
  /** The setting that all of the text stands for, if there is one. */
  readonly key?: string | undefined;
  /** Sentences on where the text came from, the outermost first. */
  readonly origins: readonly string[];
  readonly secret: boolean;
}

const MAX_ORIGINS = 5;
const TOO_DEEP = `nest more than ${MAX_DEPTH} levels deep`;

export function resolveText(text: string, settings: Settings): Resolved {
  return new Resolution(settings).text(text);
}

export function resolveSetting(setting: Setting, settings: Settings): Resolved {
  return new Resolution(settings).setting(setting);
}

export function missingSetting(key: string, settings: Settings, origins: string[] = []): HaricotError {
  const near = nearNames(key, settings.keys()).map(quoteKey);
  const roots = settings.rootsWithoutFiles ?? [];
  const [variable] = variableNames(key);
  const asVariable = /^\w{1,100}$/.test(variable) ? ` or as the environment variable ${variable}` : '';
  const lines = [`the setting ${quoteKey(key)} is missing`, ...origins];
  if (near.length > 0) lines.push(`Did you mean ${near.join(' or ')}?`);
  if (roots.length > 0) {
    lines.push(
      `No application file is on the classpath (${roots.join(', ')}). The usual place is resources/ beside package.json.`,
    );
  }
  lines.push(`Set it in an application file${asVariable}, or give it a default.`);
  return new HaricotError('UNRESOLVED_PLACEHOLDER', lines.join('\n'));
}

function whereSet(setting: Setting): string {
  return `${quoteKey(setting.key)} is set in ${setting.origin}`;
}

/**
 * Resolves the placeholders of one text. Each key is resolved once, so settings that double each other can't take
 * exponential time.
 */
class Resolution {
  private readonly done = new Map<string, Resolved>();
  private readonly open: Setting[] = [];
  private depth = 0;

  constructor(private readonly settings: Settings) {}

  setting(setting: Setting): Resolved {
    const { key } = setting;
    const known = this.done.get(key);
    if (known) return known;
    if (this.open.some((other) => other.key === key)) throw this.cycle(key);
    this.open.push(setting);
    const value = setting.items ? this.list(setting.items) : this.text(setting.text);
    this.open.pop();
    const origins = [whereSet(setting), ...value.origins].slice(0, MAX_ORIGINS);
    const secret = value.secret || looksSecret(key) || looksSecret(setting.spelling ?? '');
    const resolved = { ...value, key, origins, secret };
    this.done.set(key, resolved);
    return resolved;
  }

  text(text: string): Resolved {
    const parts: Resolved[] = [];
    let position = 0;
    for (let start; (start = text.indexOf('${', position)) >= 0;) {
      const { colon, end, isTooDeep } = delimitersOf(text, start + 2);
      if (isTooDeep) throw this.limit(TOO_DEEP);
      if (end < 0) break;
      if (start > position) parts.push(literal(text.slice(position, start)));
      const fallback = colon < 0 ? undefined : text.slice(colon + 1, end);
      const name = text.slice(start + 2, colon < 0 ? end : colon);
      parts.push(this.shellExpansion(name, fallback) ?? this.placeholder(name, fallback));
      position = end + 1;
    }
    if (position < text.length) parts.push(literal(text.slice(position)));
    return parts.length === 1 ? parts[0]! : this.join(parts, '');
  }

  /** Resolves `${NAME:-default}` and the other shell forms, if the setting comes from a .env file. */
  private shellExpansion(name: string, fallback: string | undefined): Resolved | undefined {
    const holder = this.open.at(-1);
    const expansion = holder?.hasShellSyntax && shellExpansionOf(name, fallback);
    if (!expansion || (!expansion.emptyIsUnset && this.settings.find(name))) return undefined;
    const { variable, operator, word, emptyIsUnset } = expansion;
    if (++this.depth > MAX_DEPTH) throw this.limit(TOO_DEEP);
    const setting = this.settings.find(variable);
    // In PORT=${PORT:-80}, the placeholder does not refer to its own line.
    const found = setting && setting.origin !== holder.origin ? this.setting(setting) : undefined;
    let value = emptyIsUnset && found?.text === '' ? undefined : found;
    if (operator === '+') value = value ? this.text(word) : literal('');
    if (!value && operator === '?') throw this.missing(variable);
    value ??= this.text(word);
    this.depth--;
    return { ...value, secret: value.secret || looksSecret(variable) };
  }

  private list(settings: readonly Setting[]): Resolved {
    const items = settings.map((item) => this.setting(item));
    return { ...this.join(items, ','), origins: [], items };
  }

  private placeholder(name: string, fallback: string | undefined): Resolved {
    if (++this.depth > MAX_DEPTH) throw this.limit(TOO_DEEP);
    const { text: key, secret } = this.text(name);
    const setting =
      (fallback === undefined ? undefined : this.settings.find(`${key}:${fallback}`)) ?? this.find(key);
    // A key that was put together from a secret is cited as it was written.
    const shown = secret ? name.replace(/:[^]*/, ':…}') : key;
    let value: Resolved;
    if (setting) {
      value = this.setting(setting);
      if (secret) value = { ...value, key: shown, origins: [whereSet({ ...setting, key: shown })], secret };
    } else if (fallback !== undefined) {
      const byDefault = this.text(fallback);
      const origins = [`${quoteKey(shown)} is not set, so its default applies`, ...byDefault.origins];
      value = { ...byDefault, key: shown, origins, secret: byDefault.secret || looksSecret(key) };
    } else {
      throw this.missing(shown);
    }
    this.depth--;
    return value;
  }

  /** In `pool-size: ${poolSize:10}`, the placeholder means another setting than the one that holds it. */
  private find(key: string): Setting | undefined {
    const setting = this.settings.find(key);
    const isHolder = setting?.spelling !== undefined && this.open.some((other) => isWithin(other.key, key));
    return isHolder ? undefined : setting;
  }

  private join(parts: readonly Resolved[], separator: string): Resolved {
    const origins = new Set<string>();
    let text = '';
    for (const [index, part] of parts.entries()) {
      text += index > 0 ? separator + part.text : part.text;
      if (text.length > MAX_SIZE) throw this.limit(`expand to more than ${MAX_SIZE} characters`);
      if (origins.size < MAX_ORIGINS) for (const origin of part.origins) origins.add(origin);
    }
    return { text, origins: [...origins], secret: parts.some((part) => part.secret) };
  }

  private missing(key: string): HaricotError {
    const holder = this.open.at(-1);
    // In a generated password, "${…}" may be no placeholder at all, but a piece of the secret.
    const isPiece = holder?.text !== `\${${key}}` && !/^[A-Z]+(_[A-Z\d]+)+$|^[a-z]+(\.[a-z-]+)+$/.test(key);
    if (holder && isPiece && this.open.some((setting) => looksSecret(setting.key))) {
      return this.error('UNRESOLVED_PLACEHOLDER', [
        `the secret setting ${quoteKey(holder.key)} holds a placeholder that nothing answers`,
        'Set the key that it names. For a literal "${", write "${:$}{".',
      ]);
    }
    return missingSetting(key, this.settings, this.openOrigins());
  }

  private cycle(key: string): HaricotError {
    const keys = [...this.open.map((setting) => setting.key), key];
    return this.error('UNRESOLVED_PLACEHOLDER', [
      `the setting ${quoteKey(key)} refers to itself: ${keys.slice(keys.indexOf(key)).join(' → ')}`,
      'Give one of them a value without that placeholder.',
    ]);
  }

  private limit(what: string): HaricotError {
    const where = this.open[0] ? ` of the setting ${quoteKey(this.open[0].key)}` : '';
    return this.error('LIMIT_EXCEEDED', [`the placeholders${where} ${what}`, 'Use fewer of them.']);
  }

  private error(code: HaricotError['code'], [headline, fix]: [string, string]): HaricotError {
    return new HaricotError(code, [headline, ...this.openOrigins(), fix].join('\n'));
  }

  private openOrigins(): string[] {
    return this.open.slice(-MAX_ORIGINS).map(whereSet);
  }
}

function literal(text: string): Resolved {
  return { text, origins: [], secret: false };
}

/** Finds a placeholder's closing brace and its first colon outside inner braces. A missing one is -1. */
function delimitersOf(text: string, from: number): { colon: number; end: number; isTooDeep?: true } {
  let colon = -1;
  for (let index = from, depth = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '{' && ++depth >= MAX_DEPTH) return { colon, end: -1, isTooDeep: true };
    else if (character === '}' && depth-- === 0) return { colon, end: index };
    else if (character === ':' && depth === 0 && colon < 0) colon = index;
  }
  return { colon, end: -1 };
}
