import { execFile } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { tempFolder } from '../../../../test-support/files';

const checkout = join(__dirname, '../../../..');
const run = promisify(execFile);

test("the example's host finds a plugin that is packed later", async () => {
  const cwd = join(tempFolder(), 'example');
  cpSync(join(checkout, 'examples/plugins'), cwd, {
    recursive: true,
    filter: (path) => !path.endsWith('.zip'),
  });
  symlinkSync(join(checkout, 'node_modules'), join(dirname(cwd), 'node_modules'));
  const options = { cwd, env: { HARICOT_CACHE_DIR: tempFolder() } };
  const startHost = async () => {
    const { stdout, stderr } = await run(
      process.execPath,
      [require.resolve('ts-node/dist/bin'), 'src/main.ts'],
      options,
    );
    expect(stderr).toBe('');
    return stdout;
  };
  expect(await startHost()).toBe('PlainGreeter: Hello, Ada.\n');
  await run(process.execPath, ['pack.mjs'], options);
  expect(await startHost()).toBe('PlainGreeter: Hello, Ada.\nPirateGreeter: Ahoy, Ada!\n');
});
