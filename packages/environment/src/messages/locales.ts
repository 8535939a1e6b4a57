import { defaults } from './process-state';

/** The longest tag that is parsed. Real ones are far shorter, and this one may come from a request. */
const MAX_TAG_LENGTH = 100;

/**
 * Also takes `de_AT`, `de_AT.UTF-8`, and an Accept-Language header, whose first entry counts.
 * A client's nonsense must not fail its request, so what is no tag gets the base bundle.
 */
export function localeOf(locale: string | Intl.Locale | undefined): Intl.Locale {
  if (locale === undefined || locale === null) {
    return (defaults.locale ??= new Intl.Locale(new Intl.NumberFormat().resolvedOptions().locale));
  }
  const tag = String(locale)
    .slice(0, MAX_TAG_LENGTH)
    .split(/[,;.@]/, 1)[0]!;
  try {
    return new Intl.Locale(tag.trim().replaceAll('_', '-'));
  } catch {
    return new Intl.Locale('und');
  }
}

/** Java's file suffixes, the most specific first: `_de_AT`, `_de` and none. They hold only letters and digits. */
export function bundleSuffixes(locale: Intl.Locale): string[] {
  const [language, ...rest] = locale.baseName.split('-');
  if (language === 'und') return [''];
  const variants = rest.filter((part) => part !== locale.script && part !== locale.region);
  // As in Java, Chinese goes by script, and its bundles are commonly named by region.
  const { script, region } = language === 'zh' && rest.length > 0 ? locale.maximize() : locale;
  const suffixes = (script ? [`_${language}_${script}`, `_${language}`] : [`_${language}`]).flatMap(
    (stem) => [
      ...(region && variants.length > 0 ? [`${stem}_${region}_${variants.join('_')}`] : []),
      ...(region ? [`${stem}_${region}`] : []),
      stem,
    ],
  );
  return [...suffixes, ''];
}
