import { AnnotationContext, Component, Resource, Value, type ValueType } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';
import { environmentOf, hideMachineVariables } from '../support/settings';

hideMachineVariables();

describe('conversion', () => {
  test.each<[string, ValueType, unknown]>([
    [' 80 ', Number, 80],
    ['010', Number, 10],
    ['-0x1F', Number, -31],
    ['1.5e3', Number, 1500],
    ['OFF', Boolean, false],
    ['false', Boolean, false],
    ['Yes', Boolean, true],
    ['2030-01-31T08:00:00+01:00', Date, new Date('2030-01-31T07:00:00Z')],
    ['1, 2', [Number], [1, 2]],
    ['', [Number], []],
    ['a, *.{b,c}', Array, ['a', '*.{b,c}']],
    [' a ', String, ' a '],
    ['abc', (text: string) => text.length, 3],
  ])('%j converts', (text, type, expected) => {
    expect(environmentOf({ x: text }).getProperty('x', type)).toEqual(expected);
  });

  test('BigInt and URL convert, and the result is typed', () => {
    const environment = environmentOf({ id: '9007199254740993', urls: ['https://example.com/a'] });
    const id: bigint = environment.getRequiredProperty('id', BigInt);
    const urls: URL[] = environment.getRequiredProperty('urls', [URL]);
    expect([String(id), urls[0]?.pathname]).toEqual(['9007199254740993', '/a']);
  });

  test.each<[string, ValueType]>([
    ['80,5', Number],
    ['', Number],
    ['Infinity', Number],
    ['9007199254740993', Number],
    ['', BigInt],
    ['maybe', Boolean],
    ['2030-02-30', Date],
    ['01/02/2030', Date],
    ['localhost:80', URL],
    ['1,,2', [Number]],
    ['{', JSON.parse],
  ])('%j is refused', (text, type) => {
    expect(thrownBy(() => environmentOf({ x: text }).getProperty('x', type)).code).toBe('INVALID_VALUE');
  });

  test('@Value takes lists and resources', () => {
    @Component
    class Settings {
      @Value('${ports}', [Number]) ports!: number[];
      @Value('${names}', [String]) names!: string[];
      @Value('${debug:no}') debug!: boolean;
      @Value('a.txt', Resource) one!: Resource;
      @Value('classpath:*.{txt,md}', [Resource]) many!: Resource[];
    }
    const files = { 'application.yml': 'ports: [1, 2]\nnames: ["a, b", c]', 'a.txt': 'A', 'b.md': 'B' };
    const bean = new AnnotationContext(Settings, { classpath: [tempFolder(files)] }).getBean(Settings);
    expect(bean).toMatchObject({ ports: [1, 2], names: ['a, b', 'c'], debug: false });
    expect([bean.one, ...bean.many].map((each) => each.getContentAsString())).toEqual(['A', 'A', 'B']);
  });

  test('every bad setting is a problem of one WiringError', () => {
    @Component
    class Server {
      @Value('${db.port}') port!: number;
      @Value('${db.hots}') host!: string;
    }
    const classpath = [tempFolder({ 'application.yaml': 'db:\n  host: h\n  port: 80,5' })];
    const error = thrownBy(() => new AnnotationContext(Server, { classpath }));
    const codes = error.problems.map((problem: { code: string }) => problem.code);
    expect(codes.sort()).toEqual(['INVALID_VALUE', 'UNRESOLVED_PLACEHOLDER']);
    for (const part of ['"db.port" is not a number: "80,5"', 'application.yaml:3', '"db.host"', 'Server']) {
      expect(error.message).toContain(part);
    }
  });
});
