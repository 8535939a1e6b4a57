import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { describe, test } from 'node:test';
import { tsconfig } from '../support/tsconfig.mjs';
import { assertFails, compiled, haricot, installation, output, shop } from './cli-support.mjs';

const DEV = ['dist/config.js', '--profile', 'dev'];
const reportOf = async (app, ...args) => JSON.parse(await output(app, 'check', ...args, '--json'));

test('check prints warnings and passes, and fails on them with --strict', async () => {
  const app = await compiled(shop('warned'));
  assert.equal(await output(app, 'check', ...DEV, '--strict'), 'No problems in 5 beans.\n');
  app.write({ 'application.yaml': 'a: 1' });
  const lax = await haricot(app, 'check', ...DEV);
  assert.match(
    lax.stdout,
    /^No problems in 5 beans.\n\n1 warning:\n\nFILE_OFF_CLASSPATH: .* application.yaml:1\n +Move/,
  );
  assert.deepEqual([lax.code, lax.stderr], [0, '']);
  assert.deepEqual(await haricot(app, 'check', ...DEV, '--strict'), { ...lax, code: 1 });
  const { ok, warnings } = await reportOf(app, ...DEV);
  assert.deepEqual([ok, Object.keys(warnings[0])], [true, ['code', 'message', 'source']]);
  const strict = await haricot(app, 'check', ...DEV, '--strict', '--json');
  assert.deepEqual([strict.code, JSON.parse(strict.stdout)], [1, { ok: false, problems: [], warnings }]);
  assert.match(lax.stdout, /pass --ignore-warnings FILE_OFF_CLASSPATH /);
  const ignoring = (codes) => haricot(app, 'check', ...DEV, '--strict', '--ignore-warnings', codes);
  assert.equal((await ignoring('SOURCE_GONE')).code, 1);
  const { code, stdout } = await ignoring('SOURCE_GONE,FILE_OFF_CLASSPATH');
  assert.deepEqual([code, stdout], [0, 'No problems in 5 beans.\n']);
  assertFails(await ignoring('GONE'), 2, /^There is no warning "GONE". The codes are: .*SOURCE_GONE/);
  const broken = await haricot(app, 'check', 'dist/config.js', '--profile', 'prdo');
  assert.match(broken.stdout, /NO_SUCH_BEAN[^]*MISSPELLED_PROFILE/);
});

for (const sourceMap of [true, false]) {
  test(`check finds a compiled component whose source is gone, with sourceMap ${sourceMap}`, async () => {
    const files = {
      'src/old/mailer.ts': "import { Component } from 'haricot';\n@Component export class Mailer {}",
    };
    const app = shop(`stale-${sourceMap}`, { files });
    await app.tsc('--sourceMap', String(sourceMap));
    assert.equal((await reportOf(app, ...DEV)).warnings, undefined);
    rmSync(app.path('src/old/mailer.ts'));
    const { warnings } = await reportOf(app, ...DEV);
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['SOURCE_GONE'],
    );
    assert.match(warnings[0].message, /^dist\/old\/mailer\.js .*\nDelete it/);
    // As it is shipped.
    rmSync(app.path('src'), { recursive: true });
    assert.equal((await reportOf(app, ...DEV)).warnings, undefined);
  });
}

describe('without metadata', () => {
  const source = `import { Bean, Component, ComponentScan, Configuration, Value } from 'haricot';
@Component export class Clock {}
class Retry {}
const spare = new Clock();
@Component export class Flags {
  @Value('\${on:false}') on!: boolean;
  @Value('\${port:80}') port!: number;
  @Value('\${on:false}') initialised = true;
  @Value('\${on:false}', Boolean) typed!: boolean;
  @Value('\${on:false}') text!: string;
  @Value('\${zip:10115}') zip!: string;
}
@Component export class Timer { constructor(readonly label = 'a,b', readonly clock: Clock = new Clock()) {} }
@Component export class Alarm { constructor(readonly clock: Clock = spare) {} }
@Component export class NoSuchBean { constructor(readonly retry: Retry = new Retry(), readonly tries = 3) {} }
@Component({ inject: [] }) export class Listed { constructor(readonly clock: Clock = new Clock()) {} }
@Configuration @ComponentScan export class Config {
  @Bean now(clock: Clock = new Clock()) { return [clock]; }
}
`;
  const appWith = (name, decorators) =>
    installation.app(name, { 'tsconfig.json': tsconfig(decorators), 'src/config.ts': source });
  const headsOf = ({ warnings = [] }) =>
    warnings.map(({ code, message }) => `${code} ${message.split(/ (?:gets|keeps) /)[0]}`);

  for (const decorators of ['legacy', 'standard']) {
    test(`tsx is warned of what differs, with ${decorators} decorators`, async () => {
      const app = appWith(`tsx-${decorators}`, decorators);
      assert.deepEqual(headsOf(await reportOf(app.link('tsx'), 'src/config.ts')), [
        'UNCONVERTED_VALUE Flags.on',
        'UNCONVERTED_VALUE Flags.port',
        'DEFAULT_NOT_INJECTED constructor parameter 2 of Timer',
        'DEFAULT_NOT_INJECTED constructor parameter 1 of Alarm',
        'DEFAULT_NOT_INJECTED parameter 1 of Config.now()',
      ]);
    });
  }

  test('the same app is quiet with metadata', async () => {
    assert.deepEqual(headsOf(await reportOf(await compiled(appWith('metadata')), 'dist/config.js')), []);
  });
});
