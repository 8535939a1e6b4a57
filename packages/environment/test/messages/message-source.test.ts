import {
  AnnotationContext,
  Bean,
  ClassPath,
  Configuration,
  DefaultResourceLoader,
  ResourceBundleMessageSource,
} from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';

function sourceOf(files: Record<string, string | Uint8Array>, basenames: string | string[] = 'messages') {
  return new ResourceBundleMessageSource(
    basenames,
    new DefaultResourceLoader(new ClassPath([tempFolder(files)])),
  );
}

describe('the recorded cases', () => {
  type Case = { bundle: string; code: string; locale: string; args: unknown[] } & Partial<
    Record<'default' | 'result' | 'error', string>
  >;
  const { bundles, cases } = require('../fixtures/spring/messages.json') as {
    bundles: Record<string, { basenames: string[]; files: Record<string, string> }>;
    cases: Case[];
  };

  function run(each: Case): string {
    const { files, basenames } = bundles[each.bundle]!;
    const options = { locale: each.locale, defaultMessage: each.default };
    return sourceOf(files, basenames).getMessage(each.code, each.args, options);
  }

  test.each(cases.filter(({ error }) => !error))('$code in $locale with $args', (each) => {
    expect(run(each)).toBe(each.result);
  });

  test.each(cases.filter(({ error }) => error))('$code in $locale with $args is $error', (each) => {
    const badFormat = each.code === 'open' ? 'INVALID_FORMAT' : 'INVALID_VALUE';
    expect(thrownBy(() => run(each)).code).toBe(each.error === 'bad-format' ? badFormat : 'NO_SUCH_MESSAGE');
  });
});

describe('bundles', () => {
  const source = sourceOf(
    {
      'i18n/texts.properties': 'greeting=base',
      'i18n/texts_de.properties': Buffer.from('greeting=grüß\r\n', 'latin1'),
      'i18n/texts_de_AT.properties': Buffer.from('\ufeffgreeting=servus', 'utf16le'),
      'i18n/texts_zh_TW.properties': 'greeting=TW',
      'outside.properties': 'greeting=outside',
    },
    'i18n.texts',
  );

  test.each<[string | Intl.Locale, string]>([
    ['de_AT', 'servus'],
    ['DE-at', 'servus'],
    ['de_AT.UTF-8', 'servus'],
    ['de-AT,de;q=0.9', 'servus'],
    [new Intl.Locale('de-CH-u-nu-latn'), 'grüß'],
    ['zh-Hant', 'TW'],
    ['*', 'base'],
    ['', 'base'],
    ['/../../outside', 'base'],
  ])('the locale %s gives %s', (locale, expected) => {
    expect(source.getMessage('greeting', [], { locale })).toBe(expected);
  });

  test('a missing code comes with the files and a near code', () => {
    const { message } = thrownBy(() => source.getMessage('greting', [], { locale: 'de' }));
    expect(message).toContain('i18n/texts_de.properties, i18n/texts.properties');
    expect(message).toContain('Did you mean "greeting"?');
  });

  test('a source needs a loader', () => {
    expect(thrownBy(() => new ResourceBundleMessageSource('messages').getMessage('a')).code).toBe(
      'ILLEGAL_STATE',
    );
  });
});

describe('the context', () => {
  @Configuration
  class Messages {
    @Bean
    messageSource(): ResourceBundleMessageSource {
      return new ResourceBundleMessageSource('messages');
    }
  }

  const classpathWith = (text: string) => [tempFolder({ 'messages.properties': text })];

  test('asks its messageSource bean, then its parent, then the default', () => {
    const parent = new AnnotationContext(Messages, { classpath: classpathWith('a=parent\nb=parent {0}') });
    const child = new AnnotationContext(Messages, { classpath: classpathWith('a=child'), parent });
    const answers = ['a', 'b', 'c'].map((code) => child.getMessage(code, ['x'], { defaultMessage: 'spare' }));
    expect(answers).toEqual(['child', 'parent x', 'spare']);
    expect(new AnnotationContext([], { classpath: [tempFolder()], parent }).getMessage('a')).toBe('parent');
  });

  test('without a source, gives only defaults', () => {
    const context = new AnnotationContext([], { classpath: [tempFolder()] });
    expect(context.getMessage('a', ['x'], { defaultMessage: '<{0}>' })).toBe('<x>');
    expect(thrownBy(() => context.getMessage('a')).code).toBe('NO_SUCH_MESSAGE');
  });
});
