import { AnnotationContext, Component, PropertySource, Value, type ContextOptions } from 'haricot';
import { collectWarnings, thrownBy } from '../../../context/test/support/helpers';
import { hideMachineVariables, start } from '../support/settings';

hideMachineVariables();

describe("a document's condition", () => {
  const yaml = (condition: string) => ({ 'application.yaml': `db: local\n---\n${condition}\ndb: live` });
  const dbUnder = (files: Record<string, string>, profiles: string) =>
    start(files, { profiles }).environment.getProperty('db');

  test.each([
    'spring.profiles: prod',
    'spring:\n  profiles:\n    - qa\n    - prod',
    'spring.profiles: qa, prod',
    'spring.profiles: "prod & !dev"',
    'Spring.Profiles: prod',
    'spring.config.activate.onProfile: prod',
    'spring.config.activate.on_profile: [qa, prod]',
    'spring.config.activate[on-profile]: prod',
    'haricot: { config: { activate: { onProfile: [qa, prod] } } }',
    'haricot.config.activate.ON-PROFILE: prod',
    'haricot.config.activate.on-profile: prod\nspring.config.activate.on-profile: dev',
  ])('%j is honoured', (condition) => {
    const found = ['', 'dev', 'prod'].map((profiles) => dbUnder(yaml(condition), profiles));
    expect(found).toEqual(['local', 'local', 'live']);
  });

  test.each([
    'spring.config.activate.on-cloud-platform: kubernetes',
    'spring.config.activate.onCloudPlatform: [heroku]',
    'spring.config.activate.on-profiles: prod',
    'spring.config.activate: prod',
    'haricot.config.activate.on-cloud-platform: kubernetes',
    'haricot.config.activate.on-profile.name: prod',
    'haricot.profiles: prod',
    'spring.profiles: ["!dev", "!qa"]',
  ])('%j is refused', (condition) => {
    expect(thrownBy(() => start(yaml(condition)))).toMatchObject({
      code: 'INVALID_FORMAT',
      message: expect.stringMatching(/application\.yaml:3 [^]*haricot\.config\.activate\.on-profile/),
    });
  });

  test.each([
    ['#---', '\n', 'spring.config.activate.on-profile=prod'],
    ['!---', '\r\n', 'spring.profiles=prod'],
    ['#---', '\r', 'haricot.config.activate.onProfile[0]=qa\rharicot.config.activate.onProfile[1]=prod'],
  ])('after %s and %j in a .properties file, %j governs its document alone', (separator, end, condition) => {
    const lines = ['db=local', separator, condition, 'db=live', separator, 'name=shop'];
    const files = { 'application.properties': lines.join(end) };
    const found = ['', 'prod'].map((profiles) =>
      start(files, { profiles }).environment.resolveRequiredPlaceholders('${name} ${db}'),
    );
    expect(found).toEqual(['shop local', 'shop live']);
  });

  test('a platform is refused only under the profiles of its document', () => {
    const files = yaml('spring.config.activate: { on-profile: prod, on-cloud-platform: kubernetes }');
    expect(dbUnder(files, 'dev')).toBe('local');
    expect(thrownBy(() => start(files, { profiles: 'prod' })).message).toContain('on-cloud-platform');
  });

  test('a @PropertySource file is refused before any bean is built', () => {
    const built = jest.fn();
    @PropertySource('cloud.yaml')
    class Config {
      constructor() {
        built();
      }
    }
    const files = { 'cloud.yaml': 'spring.config.activate.on-cloud-platform: heroku' };
    expect(thrownBy(() => start(files, {}, [Config])).message).toContain('cloud.yaml:1');
    expect(built).not.toHaveBeenCalled();
  });

  test.each(['spring.profiles:', 'spring.config.activate: {}', 'spring.config.activated: x'])(
    '%j is none',
    (line) => expect(dbUnder(yaml(line), '')).toBe('live'),
  );

  test('a .env file may have one, but SPRING_PROFILES is a plain variable', () => {
    const files = { 'application.env': 'SPRING_CONFIG_ACTIVATE_ON_PROFILE=prod\nDB=live' };
    expect([dbUnder(files, ''), dbUnder(files, 'prod')]).toEqual([undefined, 'live']);
    expect(dbUnder({ 'application.env': 'SPRING_PROFILES=prod\nDB=live' }, '')).toBe('live');
  });
});

describe("Spring Boot's keys", () => {
  test.each([
    ['spring.profiles.active: dev', 'haricot.profiles.active'],
    ['spring.profiles.active: "@stage@"', 'haricot.profiles.active'],
    ['spring.profiles.active: ${unset}', 'haricot.profiles.active'],
    ['spring.profiles.include: [a, b]', 'haricot.profiles.active'],
    ['spring.profiles.group.prod: [a, b]', 'haricot.profiles.active'],
    ['spring.profiles.default: dev', 'haricot.profiles.active'],
    ['haricot.profiles.include: a', 'haricot.profiles.active'],
    ['spring.config.import: "configserver:http://ada:hunter2@localhost"', '@PropertySource'],
    ['haricot.config.import: [a.yaml, b.yaml]', '@PropertySource'],
    ['spring.config.name: shop', '@PropertySource'],
    ['spring.config.location: conf/', '"classpath"'],
    ['spring.config.additionalLocation: conf/', '"classpath"'],
  ])('%s gets one warning that names %s', (line, ourWay) => {
    const { environment, warnings } = start({ 'application.yaml': `a: 1\n${line}` });
    expect(environment.getActiveProfiles()).toEqual([]);
    expect(warnings).toEqual([expect.stringMatching(/^IGNORED_SETTING: .*application\.yaml:2\n/)]);
    expect(warnings[0]).toContain(`"${line.split(':')[0]}"`);
    expect(warnings[0]).toContain(ourWay);
    expect(warnings[0]).not.toContain('hunter2');
  });

  test.each(['SPRING_PROFILES_ACTIVE', 'SPRING_CONFIG_ADDITIONAL_LOCATION', 'SPRING_APPLICATION_JSON'])(
    'so does the variable %s',
    (name) => {
      process.env[name] = 'x';
      const { warnings } = start({ 'application.yaml': 'haricot.profiles.active: dev' });
      expect(warnings).toEqual([expect.stringContaining(`IGNORED_SETTING: "${name}"`)]);
    },
  );

  test.each([
    'spring.application.name: shop',
    'spring.profiles.active:',
    'spring.profiles.default: default',
    'spring.profiles.active: dev\nharicot.profiles.active: ${spring.profiles.active}',
    'spring.profiles.include: eu\nharicot.profiles.active: dev,eu',
    'spring.config.activate.on-profile: prod\nspring.config.import: a.yaml',
  ])('%j loses nothing, and gets none', (text) => {
    expect(start({ 'application.yaml': text }).warnings).toEqual([]);
  });

  test("a child does not repeat its parent's warning", () => {
    const parent = start({ 'application.yaml': 'spring.profiles.active: dev' });
    expect([parent.warnings.length, start({}, { parent: parent.context }).warnings]).toEqual([1, []]);
  });

  test('the warning comes with the failure that it explains', () => {
    @Component
    class Database {
      @Value('${db}') url: string;
    }
    const { logger, warnings } = collectWarnings();
    const files = { 'application.yaml': 'spring.profiles.active: dev', 'application-dev.yaml': 'db: x' };
    expect(thrownBy(() => start(files, { logger }, [Database])).message).toContain('"db" is missing');
    expect(warnings).toEqual([expect.stringContaining('IGNORED_SETTING')]);
  });
});
