import { AnnotationContext } from 'haricot';
import { thrownBy } from '../../../../test-support/errors';
import { tempFolder } from '../../../../test-support/files';

export type Files = Record<string, string>;

export function bind<T extends object>(type: new () => T, files: Files, variables: Files = {}): T {
  Object.assign(process.env, variables);
  return new AnnotationContext(type, { classpath: [tempFolder(files)] }).getBean(type);
}

export function problemsOf(action: () => unknown): string[] {
  return thrownBy(action).problems.map(({ code, message }: Files) => `${code} ${message}`);
}

export const yaml = (text: string) => ({ 'application.yaml': text });
export const properties = (...lines: string[]) => ({ 'application.properties': lines.join('\n') });

/** The same settings from each kind of source. */
export const SOURCES: [string, Files, Files][] = [
  [
    'YAML',
    yaml(
      'db:\n  version: 1.10\n  pin-code: 010\n  port: 80\n  ssl: off\n  pool: {max-size: 5}\n  ports: [1, 2]\n' +
        '  replicas:\n    - {host-name: a, weight: 2}\n  labels: {team: "7"}',
    ),
    {},
  ],
  [
    '.properties',
    properties(
      ...['version=1.10', 'pin_code=010', 'port=80', 'ssl=off', 'pool.maxSize=5', 'ports=1, 2'].map(
        (line) => `db.${line}`,
      ),
      ...['db.replicas[0].host-name=a', 'db.replicas[0].weight=2', 'db.labels.team=7'],
    ),
    {},
  ],
  [
    'variables',
    {},
    {
      ...{ DB_VERSION: '1.10', DB_PIN_CODE: '010', DB_PORT: '80', DB_SSL: 'off', DB_POOL_MAX_SIZE: '5' },
      ...{ DB_PORTS: '1,2', DB_REPLICAS_0_HOST_NAME: 'a', DB_REPLICAS_0_WEIGHT: '2', DB_LABELS_TEAM: '7' },
    },
  ],
];
export const EXPECTED = {
  version: '1.10',
  pinCode: '010',
  port: 80,
  ssl: false,
  pool: { maxSize: 5, idle: 10 },
  ports: [1, 2],
  replicas: [{ hostName: 'a', weight: 2 }],
  labels: { team: '7' },
};
