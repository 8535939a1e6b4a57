import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { tsconfig } from '../support/tsconfig.mjs';
import { compiled, installation, output } from './cli-support.mjs';

const MAIN = `import { AnnotationContext, ConfigurationProperties, EnableTypeInjection } from 'haricot';
@ConfigurationProperties('app') class Settings { size!: number; peers: { port: number }[] = []; }
@EnableTypeInjection class Config {}
const properties = { 'app.size': '1', 'app.peers[0].port': '2' };
const { warnings } = AnnotationContext.inspect([Config, Settings], { properties });
const context = new AnnotationContext([Config, Settings], { properties, ignoreWarnings: ['UNCONVERTED_VALUE'] });
console.log(JSON.stringify({ ...context.getBean(Settings), warnings: warnings.map(({ message }) => message) }));`;

test('a stamp gives nested settings their types, and an older one gets a warning', async () => {
  const app = await compiled(
    installation.app('nested-settings', { 'tsconfig.json': tsconfig(), 'src/main.ts': MAIN }),
  );
  const run = async () => JSON.parse(await app.node('dist/main.js'));
  const converted = { size: 1, peers: [{ port: 2 }], warnings: [] };
  await output(app, 'types');
  assert.deepEqual(await run(), converted);

  // A reader ignores a member that it does not know, so this stamp is as good as one without it.
  writeFileSync(app.path('dist/main.js'), app.read('dist/main.js').replaceAll('"settings":', '"other":'));
  const { warnings, ...bound } = await run();
  assert.deepEqual(bound, { size: 1, peers: [{ port: '2' }] });
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /"app.peers\[0\].port" stays text.*\n.*"haricot types" again/);

  await output(app, 'types');
  assert.deepEqual(await run(), converted);
});
