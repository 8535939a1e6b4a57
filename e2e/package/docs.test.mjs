import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { before, test } from 'node:test';
import { checkout, Project } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';

const pages = ['README.md', ...readdirSync(join(checkout, 'docs')).map((name) => `docs/${name}`)].filter(
  (path) => path.endsWith('.md'),
);
const textOf = (page) => readFileSync(join(checkout, page), 'utf8');

const samples = pages.flatMap((page) =>
  Array.from(textOf(page).matchAll(/^```ts\n([^]*?)^```/gm), ([, code], index) => ({
    folder: `${page.replace(/\W/g, '-')}-${index + 1}`,
    code,
  })),
);

let project;

before(async () => {
  project = (await Project.installed()).link('zod').write({ 'tsconfig.json': tsconfig() });
  for (const { folder, code } of samples) project.write({ [`src/${folder}/main.ts`]: code });
  await project.tsc();
  await project.succeed(project.path('node_modules/.bin/haricot'), ['types']);
});

for (const { folder, code } of samples) {
  test(`the sample ${folder} runs without a warning, and prints what it says`, async () => {
    const sample = new Project(project.path('dist', folder));
    const { code: exitCode, stdout, stderr } = await sample.run(process.execPath, ['main.js']);
    assert.deepEqual({ exitCode, stderr }, { exitCode: 0, stderr: '' });
    const lines = stdout.split('\n');
    for (const [, promised] of code.matchAll(/\/\/ → (.*)/g))
      assert.ok(lines.includes(promised), `"${promised}" is not in:\n${lines.join('\n')}`);
  });
}

test('every link within the docs leads to a file and a heading', () => {
  const anchorsOf = (page) =>
    Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of pages) {
    for (const [link, path, anchor] of textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert.ok(
        existsSync(join(checkout, target)) && (!anchor || anchorsOf(target).includes(anchor)),
        `${page}: ${link}`,
      );
    }
  }
});

test('the page of errors has every code', () => {
  const codes = /type ErrorCode =([^;]*);/
    .exec(project.read('node_modules/haricot/dist/core-io.d.ts'))[1]
    .match(/\w+/g);
  const warnings = /WARNING_CODES: readonly \[([^\]]*)/.exec(textOf('api/haricot.api.md'))[1].match(/\w+/g);
  assert.deepEqual(
    [...codes, ...warnings].filter((code) => !textOf('docs/errors.md').includes(`\`${code}\``)),
    [],
  );
});
