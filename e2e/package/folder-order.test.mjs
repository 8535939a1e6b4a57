import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';

const eslint = new ESLint({
  cwd: fileURLToPath(new URL('../..', import.meta.url)),
  // The files below do not exist, so they have no types.
  overrideConfig: tseslint.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ruleId === 'haricot/folder-order',
});

for (const [file, code, expected] of [
  ['core-io/src/files/x.ts', "import { a } from '../paths/a'; import { b } from './b';", []],
  ['core-io/src/index.ts', "export * from './loading/a';", []],
  ['core-io/src/paths/x.ts', "import { a } from '../files/a';", ['backwards']],
  ['core-io/src/paths/x.ts', "import type { A } from '../files/a';", ['backwards']],
  ['core-io/src/paths/x.ts', "type A = import('../files/a').A;", ['backwards']],
  ['scan/src/finding/x.ts', "export { a } from '../loading/a';", ['backwards']],
  ['scan/src/finding/x.ts', "export * from '..';", ['backwards']],
  ['cli/src/app/x.ts', "require('../commands/a'); import('../graph/a');", ['backwards', 'backwards']],
  ['cli/src/app/x.ts', "import { a } from './nested/a';", ['backwards']],
  ['environment/src/formats/x.ts', "import { a } from '../binding/a';", ['backwards']],
  ['context/src/plan/x.ts', "import { a } from '../diagnostics/a';", ['backwards']],
  ['cli/src/app/nested/x.ts', 'export const a = 1;', ['unlisted']],
]) {
  test(`the order of folders: ${file}: ${code}`, async () => {
    const [{ messages }] = await eslint.lintText(code, { filePath: `packages/${file}` });
    assert.deepEqual(
      messages.map(({ messageId }) => messageId),
      expected,
    );
  });
}
