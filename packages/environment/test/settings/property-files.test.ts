import { AnnotationContext, Component, Import, PropertySource } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';

type Files = Record<string, string | Uint8Array>;

function load(files: Files, classes: (new () => object)[] = [], profiles: string[] = []) {
  return new AnnotationContext(classes, { classpath: [tempFolder(files)], profiles }).getEnvironment();
}

describe('@PropertySource', () => {
  const files = { 'one.properties': 'who=one\none.next=two', 'two.properties': 'who=two' };

  @Component
  @PropertySource('one.properties')
  @PropertySource('two.properties')
  class Repeated {}
  @Component
  @PropertySource(['one.properties', 'two.properties'])
  class Listed {}
  @Component
  @PropertySource('one.properties')
  class One {}
  @Component
  @PropertySource('two.properties')
  class Two {}
  @Component
  @PropertySource('one.properties')
  @Import(Two)
  class Importing {}
  @Component
  @PropertySource('one.properties')
  @PropertySource('${one.next}.properties')
  class Chained {}
  @Component
  @PropertySource('gone.properties')
  class Missing {}
  @Component
  @PropertySource('gone.properties', { ignoreResourceNotFound: true })
  @PropertySource('one.properties')
  class Ignored {}

  function recordedWho(id: string): string | undefined {
    const { cases } = require('../../../context/test/fixtures/spring/lifecycle.json') as {
      cases: { id: string; events: string[] }[];
    };
    return cases.find((each) => each.id === id)?.events[1]?.replace('> getProperty(who) = ', '');
  }

  test.each<[string, (new () => object)[]]>([
    ['m-repeated', [Repeated]],
    ['m-listed', [Listed]],
    ['m-two-classes', [Two, One]],
    ['m-import', [Importing]],
    ['m-placeholder-in-location', [Chained]],
    ['m-missing-ignored', [Ignored]],
  ])('%s', (id, classes) => {
    expect(load(files, classes).getRequiredProperty('who')).toBe(recordedWho(id));
  });

  test('m-system-wins', () => {
    process.env.WHO = 'system';
    try {
      expect(load(files, [Repeated]).getRequiredProperty('who')).toBe(recordedWho('m-system-wins'));
    } finally {
      delete process.env.WHO;
    }
  });

  test('m-missing', () => {
    expect(thrownBy(() => load(files, [Missing]))).toMatchObject({
      code: 'RESOURCE_NOT_FOUND',
      message: expect.stringContaining('gone.properties'),
    });
  });

  test('it yields to the application file, and may activate a profile', () => {
    const more = { 'application.json': '{"who": "app"}', 'application-x.yml': 'x: 1' };
    const environment = load({ 'one.properties': 'who=one\nharicot.profiles.active=x', ...more }, [One]);
    expect(environment.resolveRequiredPlaceholders('${who} ${x}')).toBe('app 1');
  });

  test('it takes wildcards, .env names and an encoding', () => {
    @Component
    @PropertySource(['classpath*:conf/*.{yml,json}', '.env.local'])
    @PropertySource('greek.properties', { encoding: 'iso-8859-7' })
    class Config {}
    const environment = load(
      {
        'conf/a.yml': 'a: a\nb: a',
        'conf/b.json': '{"b": "b"}',
        '.env.local': 'export MY_C="c"',
        'greek.properties': Buffer.from([0x64, 0x3d, 0xe1]),
      },
      [Config],
    );
    expect(environment.resolveRequiredPlaceholders('${a} ${b} ${my.c} ${d}')).toBe('a b c α');
  });

  test('a format that would be misread is refused', () => {
    @Component
    @PropertySource('app.toml')
    class Config {}
    expect(thrownBy(() => load({ 'app.toml': '[db]\nport = 1' }, [Config])).code).toBe('INVALID_FORMAT');
  });
});
