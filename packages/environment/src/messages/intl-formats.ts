import { dateFormats, numberFormats, type Format } from './process-state';

/** Intl doesn't know which currency a country uses. Others are named in the pattern: `{0,number,currency:KES}`. */
const CURRENCIES =
  'EUR AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK,USD US,GBP GB,CHF CH LI,JPY JP,CNY CN,' +
  'CAD CA,AUD AU,NZD NZ,INR IN,BRL BR,MXN MX,KRW KR,SEK SE,NOK NO,DKK DK,PLN PL,CZK CZ,HUF HU,RON RO,TRY TR,' +
  'RUB RU,UAH UA,ZAR ZA,SGD SG,HKD HK,TWD TW,ILS IL,IDR ID,THB TH';

const DECIMAL_PATTERN = /^([^#0,.;'¤‰]*)([#,]*[0,]*)(?:\.(0*)(#*))?([^#0,.;'¤‰]*)$/;
const MAX_STYLE_LENGTH = 100;

export function numberFormat(locale: Intl.Locale, style: string): Format<number | bigint> {
  return numberFormats.getOrMake(`${locale.toString()} ${style}`, () => {
    const name = style.trim().toLowerCase();
    if (name === '') return intlNumber(locale, {});
    if (name === 'integer') return intlNumber(locale, { maximumFractionDigits: 0 });
    if (name === 'percent') return intlNumber(locale, { style: 'percent' });
    if (!/^currency(:[a-z]{3})?$/.test(name)) return decimalPattern(locale, style);
    const local = CURRENCIES.split(',').find((entry) => entry.split(' ').includes(locale.region ?? ''));
    // XXX prints as ¤, which is what Java shows for a locale without a country.
    return intlNumber(locale, {
      style: 'currency',
      currency: name.slice(9) || (local?.slice(0, 3) ?? 'XXX'),
    });
  });
}

export function dateFormat(locale: Intl.Locale, type: 'date' | 'time' | 'both', style: string): Format<Date> {
  return dateFormats.getOrMake(`${locale.toString()} ${type} ${style}`, () => {
    const name = style.trim().toLowerCase() || 'medium';
    if (type === 'both') return intlDate(locale, { dateStyle: 'short', timeStyle: 'short' });
    if (!/^(short|medium|long|full)$/.test(name)) return datePattern(locale, style);
    return intlDate(locale, { [`${type}Style`]: name });
  });
}

function intlNumber(
  locale: Intl.Locale,
  options: Intl.NumberFormatOptions,
): (value: number | bigint) => string {
  const format = new Intl.NumberFormat(locale.toString(), { roundingMode: 'halfEven', ...options });
  return (value) => format.format(value);
}

function intlDate(locale: Intl.Locale, options: Intl.DateTimeFormatOptions): (date: Date) => string {
  const format = new Intl.DateTimeFormat(locale.toString(), options);
  return (date) => format.format(date);
}

/** The common part of DecimalFormat: `#,##0.00`, with text around it. */
function decimalPattern(locale: Intl.Locale, style: string): Format<number | bigint> {
  const match = style.length > MAX_STYLE_LENGTH ? null : DECIMAL_PATTERN.exec(style);
  const [, prefix = '', whole = '', fixed = '', optional = '', suffix = ''] = match ?? [];
  const zeros = whole.replace(/[#,]/g, '').length;
  if (whole + fixed + optional === '' || Math.max(zeros, (fixed + optional).length) > 20) {
    return 'the number styles are integer, percent, currency and patterns like #,##0.00';
  }
  const format = intlNumber(locale, {
    useGrouping: whole.includes(',') && 'always',
    minimumIntegerDigits: Math.max(zeros, 1),
    minimumFractionDigits: fixed.length,
    maximumFractionDigits: (fixed + optional).length,
  });
  const scale = style.includes('%') ? 100 : 1;
  return (value) => {
    const size = value < 0 ? -value : value;
    return (value < 0 ? '-' : '') + prefix + format(scale === 1 ? size : Number(size) * scale) + suffix;
  };
}

/** The common part of SimpleDateFormat: `yyyy-MM-dd HH:mm`. */
function datePattern(locale: Intl.Locale, style: string): Format<Date> {
  const parts: ((date: Date) => string)[] = [];
  for (const [piece, letter] of style.matchAll(/([a-zA-Z])\1*|'[^']*(?:''[^']*)*'|[^a-zA-Z']+|'/g)) {
    const text = piece === "''" ? "'" : piece.replace(/^'|'$/g, '').replaceAll("''", "'");
    const part = letter ? dateField(locale, letter, piece.length) : piece === "'" ? undefined : () => text;
    if (!part) return 'the date styles are short, medium, long, full and patterns of y M d E H h m s S a z';
    parts.push(part);
  }
  return (date) => parts.map((part) => part(date)).join('');
}

function dateField(locale: Intl.Locale, letter: string, width: number): ((date: Date) => string) | undefined {
  function digits(read: (date: Date) => number): (date: Date) => string {
    return (date) => String(read(date)).padStart(width, '0');
  }
  function word(type: string, options: Intl.DateTimeFormatOptions): (date: Date) => string {
    const format = new Intl.DateTimeFormat(locale.toString(), { calendar: 'gregory', ...options });
    return (date) => format.formatToParts(date).find((part) => part.type === type)?.value ?? '';
  }
  const length = width > 3 ? 'long' : 'short';
  const fields: Record<string, () => (date: Date) => string> = {
    y: () => digits((date) => (width === 2 ? date.getFullYear() % 100 : date.getFullYear())),
    M: () =>
      width > 2 ? word('month', { month: length, day: 'numeric' }) : digits((date) => date.getMonth() + 1),
    d: () => digits((date) => date.getDate()),
    E: () => word('weekday', { weekday: length }),
    H: () => digits((date) => date.getHours()),
    h: () => digits((date) => date.getHours() % 12 || 12),
    m: () => digits((date) => date.getMinutes()),
    s: () => digits((date) => date.getSeconds()),
    S: () => digits((date) => date.getMilliseconds()),
    a: () => word('dayPeriod', { hour: 'numeric', hour12: true }),
    z: () => word('timeZoneName', { timeZoneName: length }),
  };
  return fields[letter]?.();
}
