import { HaricotError, type ErrorCode, type Resource } from '@haricot/core-io';
import { messageOf, nearNames, readText, type Task } from '@haricot/core-io/internal';
import { HeapWatch, MAX_DEPTH, MAX_SIZE, placeOf } from '@haricot/environment/internal';

/** An element that has passed the check against {@link GRAMMAR}. Names carry Spring's usual prefixes. */
export interface Element {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: Element[];
  text: string;
  readonly resource: Resource;
  /** The element's file and line, such as `conf/app.xml:12`. */
  readonly place: string;
}

const SPRING = 'http://www.springframework.org/schema/';
const PREFIXES = new Map([
  ['', ''],
  [`${SPRING}beans`, ''],
  [`${SPRING}context`, 'context:'],
  [`${SPRING}p`, 'p:'],
]);
/** The attributes in these namespaces only declare schemas and other namespaces. */
const META_NAMESPACES = ['http://www.w3.org/2000/xmlns/', 'http://www.w3.org/2001/XMLSchema-instance'];

/**
 * These estimate the memory that the context will need for a bean, and for any other element, once the file is read.
 */
const BEAN_BYTES = 900;
const ELEMENT_BYTES = 280;

/** Elements without attributes share this map, since an empty Map takes more memory than its element. */
const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();

const VALUES = 'bean ref idref value null list array set map props';
const COLLECTION = ['merge value-type', VALUES] as const;

/** The attributes and the children that each supported element may have. `#` stands for text. */
const GRAMMAR = new Map<string, readonly [attributes: string, children: string]>([
  [
    'beans',
    [
      'profile default-lazy-init default-init-method default-destroy-method',
      'bean beans alias import context:component-scan context:property-placeholder context:annotation-config',
    ],
  ],
  [
    'bean',
    [
      'id name class parent abstract scope lazy-init depends-on init-method destroy-method factory-bean factory-method primary autowire-candidate p:',
      'constructor-arg property qualifier',
    ],
  ],
  ['alias', ['name alias', '']],
  ['import', ['resource', '']],
  ['qualifier', ['value', '']],
  ['constructor-arg', ['index type value ref', VALUES]],
  ['property', ['name value ref', VALUES]],
  ['ref', ['bean', '']],
  ['idref', ['bean', '']],
  ['value', ['type', '#']],
  ['null', ['', '']],
  ['list', COLLECTION],
  ['array', COLLECTION],
  ['set', COLLECTION],
  ['map', ['merge key-type value-type', 'entry']],
  ['entry', ['key key-ref value value-ref value-type', `key ${VALUES}`]],
  ['key', ['', VALUES]],
  ['props', ['merge', 'prop']],
  ['prop', ['key', '#']],
  ['description', ['', '#']],
  ['context:component-scan', ['base-package', '']],
  ['context:property-placeholder', ['location ignore-resource-not-found file-encoding', '']],
  ['context:annotation-config', ['', '']],
]);

export function xmlError(
  at: Pick<Element, 'place'>,
  message: string,
  code: ErrorCode = 'INVALID_FORMAT',
  cause?: unknown,
): HaricotError {
  return new HaricotError(code, `${at.place}: ${message}`, cause === undefined ? undefined : { cause });
}

export function required(element: Element, attribute: string): string {
  const value = element.attributes.get(attribute);
  if (value?.trim()) return value;
  throw xmlError(element, `<${element.name}> needs the attribute "${attribute}".`);
}

export function flag(element: Element, attribute: string): boolean | undefined {
  const value = element.attributes.get(attribute)?.trim() ?? 'default';
  if (value === 'true' || value === 'false') return value === 'true';
  if (value === 'default') return undefined;
  throw xmlError(element, `"${attribute}" must be true or false, and is "${value}".`);
}

/** Reads a file, and returns its root `<beans>`. No schema or entity is fetched. */
export function* readDocument(resource: Resource): Task<Element> {
  let text = yield* readText(resource, { maxBytes: MAX_SIZE });
  const encoding = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/.exec(text)?.[1];
  // Editors often leave "UTF-8" standing whatever they save, and detection gets those right.
  if (encoding && !/^(utf|us-ascii|iso-8859-1$)/i.test(encoding))
    text = yield* readText(resource, { encoding, maxBytes: MAX_SIZE });
  return parse(text, resource);
}

function parse(text: string, resource: Resource): Element {
  const { SaxesParser } = require('saxes') as typeof import('saxes');
  const parser = new SaxesParser({ xmlns: true });
  const file = placeOf(resource);
  const heap = new HeapWatch(file);
  const open: Element[] = [];
  let root: Element | undefined;
  let line = 1;

  const addText = (content: string): void => {
    const element = open.at(-1);
    if (element && GRAMMAR.get(element.name)![1] === '#') element.text += content;
    else if (element && content.trim() !== '')
      throw xmlError(element, `<${element.name}> cannot hold text. Put it in <value>.`);
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  // The parser has read one character past the name, which may be the line's end.
  parser.on('opentagstart', () => (line = parser.line - (parser.column === 0 ? 1 : 0)));
  parser.on('opentag', (tag) => {
    const attributes = Object.values(tag.attributes).filter(({ uri }) => !META_NAMESPACES.includes(uri));
    const element: Element = {
      name: nameOf(tag),
      attributes:
        attributes.length === 0
          ? NO_ATTRIBUTES
          : new Map(attributes.map((each) => [nameOf(each), each.value])),
      children: [],
      text: '',
      resource,
      place: `${file}:${line}`,
    };
    if (open.length >= MAX_DEPTH)
      throw xmlError(element, `it nests more than ${MAX_DEPTH} levels deep.`, 'LIMIT_EXCEEDED');
    check(element, open.at(-1));
    heap.reserve(element.name === 'bean' ? BEAN_BYTES : ELEMENT_BYTES);
    if (element.name !== 'description') open.at(-1)?.children.push(element);
    root ??= element;
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('error', (error) => {
    // The parser notices a bare "&" only at the next semicolon, or at the end of the file.
    // A section that is never closed runs to the end, so that no later one is searched for its end again.
    const bare = text
      .replace(/<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:]]>|$)/g, (part) => part.replaceAll('&', ' '))
      .search(/&(?!#?\w+;)/);
    const bareLine = bare < 0 ? Infinity : text.slice(0, bare).split(/\r\n?|\n/).length;
    const reason =
      bareLine <= parser.line ? 'write "&" as "&amp;".' : messageOf(error).replace(/^\d+:\d+: /, '');
    throw xmlError({ place: `${file}:${Math.min(bareLine, parser.line)}` }, `malformed XML: ${reason}`);
  });
  // XML forbids anything before its declaration. Leading white space is harmless, so it is moved behind it.
  parser.write(text.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1')).close();
  return root!;
}

function nameOf({ uri, local, name }: { uri: string; local: string; name: string }): string {
  const prefix = PREFIXES.get(uri);
  return prefix === undefined ? `${name} (${uri})` : prefix + local;
}

function check(element: Element, parent: Element | undefined): void {
  const refuse = (what: string, name: string, supported: string[]): never => {
    const [near] = nearNames(name, supported);
    const help = near ? `Did you mean "${near}"?` : `Supported there: ${supported.join(', ') || 'none'}.`;
    throw xmlError(element, `${what}. ${help}`);
  };
  const allowed = parent ? wordsOf(GRAMMAR.get(parent.name)![1]) : ['beans'];
  if (!allowed.includes(element.name) && !(parent && element.name === 'description')) {
    refuse(
      `<${element.name}> is not supported ${parent ? `in <${parent.name}>` : 'as the root'}`,
      element.name,
      allowed,
    );
  }
  const attributes = wordsOf(GRAMMAR.get(element.name)![0]);
  for (const name of element.attributes.keys()) {
    if (attributes.includes(name.replace(/^p:\S+$/, 'p:'))) continue;
    refuse(`the attribute "${name}" of <${element.name}> is not supported`, name, attributes);
  }
}

function wordsOf(list: string): string[] {
  return list.split(' ').filter((word) => word !== '' && word !== '#');
}
