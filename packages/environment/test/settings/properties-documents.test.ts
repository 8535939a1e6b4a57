import { AnnotationContext, ClassPath, DefaultResourceLoader, ResourceBundleMessageSource } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';

const IN_PROD = 'spring.config.activate.on-profile=prod';

function load(text: string, profiles: string[] = []) {
  const warnings: string[] = [];
  const environment = new AnnotationContext([], {
    classpath: [tempFolder({ 'application.properties': text })],
    profiles,
    logger: { ...console, debug() {}, info() {}, warn: (line: string) => warnings.push(line) },
  }).getEnvironment();
  return { db: environment.getProperty('db'), warnings };
}

test.each(['#---', '!---', '#--- \t', '# a\n\n#---\n\n# b', '! a\n#---\n! b'])(
  '%j starts a document',
  (line) => {
    const text = `db=local\n${line}\n${IN_PROD}\ndb=live\n`.replaceAll('\n', '\r\n');
    expect(load(text)).toEqual({ db: 'local', warnings: [] });
    expect(load(text, ['prod'])).toEqual({ db: 'live', warnings: [] });
  },
);

test('a banner does not free the settings below it from their profile', () => {
  const text = `db=local\n#---\n${IN_PROD}\n#---\n# Database\n#---\ndb=live`;
  expect(load(text)).toEqual({ db: 'local', warnings: [] });
});

test.each([' #---', '#----', '# ---', '#---\n# Production'])(
  '%j before a condition gets a warning',
  (line) => {
    expect(load(`db=local\n${line}\n${IN_PROD}\ndb=live`)).toEqual({
      db: undefined,
      warnings: [expect.stringMatching(/AMBIGUOUS_SYNTAX.*application\.properties:2\n/)],
    });
  },
);

test('in a continued value, it is text', () => {
  expect(load('db=a\\\n#---\nother=1').db).toBe('a#---');
});

test('lines are counted through documents and long files', () => {
  const text = `${'a=1\\\n  2\n\n#---\n'.repeat(10_000)}db=\\user`;
  expect(thrownBy(() => load(text)).message).toContain('application.properties:40001 ');
});

test('in a message bundle, it is a comment', () => {
  const folder = tempFolder({ 'messages.properties': 'a=1\nb=1\n#---\nb=2' });
  const messages = new ResourceBundleMessageSource(
    'messages',
    new DefaultResourceLoader(new ClassPath([folder])),
  );
  expect([messages.getMessage('a'), messages.getMessage('b')]).toEqual(['1', '2']);
});
