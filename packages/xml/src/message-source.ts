import type { Warnings } from '@haricot/core-io/internal';
import type { MergedBean } from './bean-element';
import { xmlError, type Element } from './document';

const CLASS_NAMES = [
  'haricot#ResourceBundleMessageSource',
  'org.springframework.context.support.ResourceBundleMessageSource',
  'org.springframework.context.support.ReloadableResourceBundleMessageSource',
];

/**
 * Spring's properties whose behaviour is fixed here. Each has the values that agree with that behaviour, and a text
 * that explains it.
 */
const FIXED_PROPERTIES = new Map<string, [agreeing: RegExp, behaviour: string]>([
  ['defaultEncoding', [/^utf-?8$/i, 'Save the bundles as UTF-8.']],
  ['fallbackToSystemLocale', [/^false$/i, "The machine's locale is never a fallback."]],
  ['useCodeAsDefaultMessage', [/^false$/i, 'Pass the code as the defaultMessage of getMessage().']],
  ['alwaysUseMessageFormat', [/^false$/i, 'A message that gets no arguments is returned as written.']],
  ['cacheSeconds', [/^-1$/, 'A bundle is read once.']],
  ['cacheMillis', [/^-1$/, 'A bundle is read once.']],
]);
const SETTABLE = ['parentMessageSource', 'resourceLoader'];

export function isMessageSource(className: string | undefined): boolean {
  return CLASS_NAMES.includes(className ?? '');
}

/** Spring's class takes its basenames as a property, and ours as its first argument. `textOf` resolves placeholders. */
export function asMessageSource(
  bean: MergedBean,
  textOf: (value: Element) => string,
  warnings: Warnings,
): MergedBean {
  const properties = new Map<string, Element>();
  let { args } = bean;
  for (const [name, value] of bean.properties) {
    if (name === 'basename' || name === 'basenames') {
      const at = { ...value, attributes: new Map<string, string>() };
      const isList = name === 'basenames' && value.name === 'value';
      const texts = isList ? textOf(value).split(',') : undefined;
      const list = texts && { ...at, name: 'list', children: texts.map((text) => ({ ...value, text })) };
      args = [{ at, value: list ?? value }, ...args.slice(1)];
    } else if (SETTABLE.includes(name)) properties.set(name, value);
    else {
      const [agreeing, behaviour = 'Remove it.'] = FIXED_PROPERTIES.get(name) ?? [];
      if (agreeing?.test(textOf(value))) continue;
      const headline = `the property "${name}" of a message source is not supported, and does nothing`;
      warnings.add('IGNORED_SETTING', value.place, headline, behaviour);
    }
  }
  if (args.length > 0) return { ...bean, args, properties };
  throw xmlError(bean.element, 'a message source needs the property "basename" or "basenames".');
}
