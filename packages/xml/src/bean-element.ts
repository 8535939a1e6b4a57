import { flag, required, xmlError, type Element } from './document';

/** A `<bean>` with all that it inherits. Each argument and property is its one value element. */
export interface MergedBean {
  readonly element: Element;
  readonly attributes: ReadonlyMap<string, string>;
  readonly args: readonly { readonly at: Element; readonly value: Element }[];
  readonly properties: ReadonlyMap<string, Element>;
}

const INHERITED = ['class', 'scope', 'init-method', 'destroy-method', 'factory-bean', 'factory-method'];

/** `parentOf` finds a top-level bean by name. */
export function mergeBean(element: Element, parentOf: (name: string) => Element | undefined): MergedBean {
  const chain = new Set([element]);
  for (const child of chain) {
    const name = child.attributes.get('parent');
    const parent = name === undefined ? undefined : parentOf(name);
    if (name !== undefined && !parent)
      throw xmlError(child, `the parent "${name}" is no bean of these files.`, 'NO_SUCH_BEAN');
    if (parent && chain.has(parent))
      throw xmlError(child, `the parent "${name}" leads back to this bean.`, 'CIRCULAR_DEPENDENCY');
    if (parent) chain.add(parent);
  }
  return [...chain].reduceRight<MergedBean | undefined>(inherit, undefined)!;
}

function inherit(parent: MergedBean | undefined, element: Element): MergedBean {
  const attributes = new Map([
    ...[...(parent?.attributes ?? [])].filter(([name]) => INHERITED.includes(name)),
    ...element.attributes,
  ]);
  const properties = new Map(parent?.properties);
  const own = new Set<string>();
  for (const [name, value] of propertiesOf(element)) {
    if (own.has(name)) throw xmlError(value, `the property "${name}" is set twice.`);
    own.add(name);
    properties.set(name, merged(properties.get(name), value));
  }

  const args = [...(parent?.args ?? [])];
  const inherited = args.length;
  for (const at of element.children.filter(({ name }) => name === 'constructor-arg')) {
    const index = at.attributes.get('index');
    const replaced =
      index === undefined
        ? -1
        : args.slice(0, inherited).findIndex((arg) => arg.at.attributes.get('index') === index);
    if (replaced < 0) args.push({ at, value: valueOf(at) });
    else args[replaced] = { at, value: merged(args[replaced]!.value, valueOf(at)) };
  }
  return { element, attributes, args, properties };
}

function propertiesOf(bean: Element): [string, Element][] {
  const short = [...bean.attributes].flatMap(([attribute, text]): [string, Element][] => {
    const [, name, isRef] = /^p:(.+?)(-ref)?$/.exec(attribute) ?? [];
    const camelCase = name?.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    return camelCase ? [[camelCase, isRef ? refElement(bean, text) : textElement(bean, text)]] : [];
  });
  const long = bean.children
    .filter(({ name }) => name === 'property')
    .map((each): [string, Element] => [required(each, 'name'), valueOf(each)]);
  const [name, value] = [...long, ...short].find(([each]) => /[.[]|^__proto__$/.test(each)) ?? [];
  if (value) throw xmlError(value, `"${name}" is not supported as a property. Name one of the bean's own.`);
  return [...long, ...short];
}

export function entryOf(entry: Element): [key: Element, value: Element] {
  const keys = entry.children.filter(({ name }) => name === 'key').map(({ children }) => children);
  const values = entry.children.filter(({ name }) => name !== 'key');
  if (keys.some(({ length }) => length !== 1))
    throw xmlError(entry, '<key> needs exactly one value element.');
  return [valueOf(entry, 'key', 'key-ref', keys.flat()), valueOf(entry, 'value', 'value-ref', values)];
}

/** The one value of a `<property>`, `<constructor-arg>` or `<entry>`, whether it is an attribute or a child. */
function valueOf(
  holder: Element,
  textAttribute = 'value',
  refAttribute = 'ref',
  children = holder.children,
): Element {
  const text = holder.attributes.get(textAttribute);
  const ref = holder.attributes.get(refAttribute);
  const values = [
    ...(text === undefined ? [] : [textElement(holder, text)]),
    ...(ref === undefined ? [] : [refElement(holder, ref)]),
    ...children,
  ];
  if (values.length === 1) return values[0]!;
  const child = textAttribute === 'key' ? '<key>' : 'value element';
  throw xmlError(
    holder,
    `<${holder.name}> needs exactly one "${textAttribute}", "${refAttribute}" or ${child}, and has ${values.length}.`,
  );
}

function textElement(at: Element, text: string): Element {
  return { ...at, name: 'value', attributes: new Map(), children: [], text };
}

function refElement(at: Element, bean: string): Element {
  return { ...at, name: 'ref', attributes: new Map([['bean', bean]]), children: [] };
}

function merged(inherited: Element | undefined, value: Element): Element {
  if (!inherited || !flag(value, 'merge')) return value;
  if (inherited.name !== value.name)
    throw xmlError(value, `<${value.name}> cannot merge with the parent's <${inherited.name}>.`);
  return {
    ...value,
    attributes: new Map([...inherited.attributes, ...value.attributes]),
    children: [...inherited.children, ...value.children],
  };
}
