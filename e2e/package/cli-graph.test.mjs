import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout } from '../support/project.mjs';
import { tsconfig } from '../support/tsconfig.mjs';
import { binary, compiled, haricot, installation, output, scripted } from './cli-support.mjs';

installation.link('@viz-js/viz');

const app = scripted(
  'mixed',
  `bean('web', ['orders', h.provider('cart'), h.lazy('mail')]);
  bean('orders', ['pool', 'receipt', 'gateway']);
  bean('jobs', ['orders', 'pool']);
  bean('cart', [], h.Scope('request'));
  bean('mail', [h.lazy('web')], h.Lazy);
  bean('receipt', [], h.Scope('prototype'));
  bean('pool');`,
);
const graph = (project, ...flags) => output(project, 'graph', 'config.js', ...flags);
const ENTITIES = { quot: '"', lt: '<', gt: '>', amp: '&' };
const textsOf = (svg) =>
  Array.from(svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g), ([, text]) =>
    text.replace(/&(?:#(\d+)|(\w+));/g, (_, code, name) => ENTITIES[name] ?? String.fromCodePoint(code)),
  );

test('the tree marks scopes, deferred and broken edges, cycles and repeats', async () => {
  const { code, stdout, stderr } = await haricot(app, 'graph', 'config.js');
  assert.equal(
    stdout,
    `config
jobs
├─ orders ! NO_SUCH_BEAN
│  ├─ pool
│  ├─ receipt [prototype]
│  └─ ✗ "gateway" (broken)
└─ pool
web
├─ orders ! NO_SUCH_BEAN (see above)
├─ provider ⇢ cart [request]
└─ lazy ⇢ mail [lazy]
   └─ lazy ⇢ web (cycle)
`,
  );
  assert.deepEqual([code, stderr], [0, 'The context has 1 problem. Run haricot check for the report.\n']);
});

test('json is the inspection', async () => {
  const inspect = `console.log(JSON.stringify(require('haricot').AnnotationContext.inspect(require('./config.js'))))`;
  assert.deepEqual(
    JSON.parse(await graph(app, '--format', 'json')),
    JSON.parse(await app.node('-e', inspect)),
  );
});

test('--focus keeps a bean, what it needs, and the edges to it', async () => {
  const { beans, problems } = JSON.parse(await graph(app, '--focus', 'receipt', '--format', 'json'));
  assert.deepEqual(
    beans.map(({ id, dependencies }) => [id, ...dependencies.map(({ target }) => target)]),
    [['orders', 'receipt'], ['receipt']],
  );
  assert.equal(problems.length, 1);
  const tree = await graph(app, '--focus', 'jobs');
  assert.match(tree, /receipt/);
  assert.doesNotMatch(tree, /web|config/);
});

test('mermaid, dot and svg tell scopes and edges apart', async () => {
  const mermaid = await graph(app, '--format', 'mermaid');
  for (const part of [
    '"cart<br>request"]:::scoped',
    ':::prototype',
    '-.->|provider|',
    '-.->|lazy|',
    '--x|broken| x0',
  ]) {
    assert.ok(mermaid.includes(part), `${part} in ${mermaid}`);
  }
  const dot = await graph(app, '--format', 'dot');
  for (const edge of [/"provider" style=dashed/, /"lazy" style=dotted/, /-> x0 \[label="broken"/])
    assert.match(dot, edge);
  const svg = await graph(app, '--format', 'svg');
  const texts = textsOf(svg.slice(svg.indexOf('class="node"')));
  for (const text of ['cart', 'request', 'prototype', 'provider', 'lazy', 'broken', 'NO_SUCH_BEAN']) {
    assert.ok(texts.includes(text), `${text} in ${texts}`);
  }
});

test('the legend has the kinds of node and of edge that the picture has', async () => {
  const legendOf = async (...flags) => {
    const svg = await graph(app, '--format', 'svg', ...flags);
    return textsOf(svg.slice(0, svg.indexOf('class="node"'))).filter((text) => /\w/.test(text));
  };
  assert.deepEqual(await legendOf(), [
    ...['singleton', 'prototype', 'other scope', 'missing', 'has a problem'],
    ...['needs', 'provider', 'lazy', 'broken'],
  ]);
  assert.deepEqual(await legendOf('--focus', 'cart'), ['singleton', 'other scope', 'provider']);
  assert.deepEqual(await legendOf('--focus', 'config'), []);
});

test('a bean is labelled with the types that it declares or is injected as, and json keeps the rest', async () => {
  const typed = installation.app('ancestors', {
    'tsconfig.json': tsconfig(),
    'src/config.ts': `import { Bean, Component, Configuration, EnableTypeInjection, Import, type Provider } from 'haricot';
interface Emitter<T> {}
interface Router {}
interface Application extends Emitter<string>, Router {}
interface Server extends Application {}
interface Named {}
interface Notifier extends Named {}
@Component export class LogNotifier implements Notifier {}
@Component export class Routes {
  constructor(routers: Provider<Router>, notifier: Notifier) {}
}
@Configuration @EnableTypeInjection @Import(Routes, LogNotifier) export class Config {
  @Bean web(): Server { return {}; }
}`,
  });
  await output(await compiled(typed), 'types');
  assert.equal(
    await output(typed, 'graph', 'dist/config.js'),
    `routes
├─ provider ⇢ web (Server, Router) as Provider<Router>
│  └─ made by config
└─ logNotifier (Notifier)
`,
  );
  const { beans } = JSON.parse(await output(typed, 'graph', 'dist/config.js', '--format', 'json'));
  const web = beans.find(({ id }) => id === 'web');
  assert.deepEqual(web.provides.sort(), ['Application', 'Emitter<string>', 'Router', 'Server']);
  assert.equal(web.internal, undefined);
});

test('odd names stay text in every format', async () => {
  const names = ['say "hi"', '<script>x</script>', 'a &amp; b', 'C:\\New\\', 'x"] --> y[[0]]', '`*é*` #1;'];
  const odd = scripted(
    'odd',
    `for (const name of ${JSON.stringify([...names, 'two\nlines\x1b'])}) bean(name);`,
  );
  const shown = ['config', ...names, 'two\\x0alines\\x1b'];
  assert.deepEqual((await graph(odd)).trimEnd().split('\n'), shown);
  assert.deepEqual(textsOf(await graph(odd, '--format', 'svg')), shown);
  const labels = (await graph(odd, '--format', 'mermaid')).matchAll(
    /^ {2}n\d+\["([^"<>`&]*)"\]:::singleton$/gm,
  );
  const decode = ([, label]) => label.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code));
  assert.deepEqual(Array.from(labels, decode), shown);
});

test('a graph with 2^60 paths has a line for each edge', async () => {
  const layers = `for (let i = 0; i <= 60; i++) for (const side of 'ab') bean(side + i, i < 60 ? ['a' + (i + 1), 'b' + (i + 1)] : []);`;
  assert.equal((await graph(scripted('diamonds', layers))).match(/[├└]/g).length, 240);
});

const deep = scripted(
  'deep',
  `for (let i = 0; i < 12000; i++) bean('b' + i, i < 11999 ? ['b' + (i + 1)] : []);`,
);

test('a very deep graph arrives whole through a slow pipe, in short lines', async () => {
  const lines = (
    await deep.succeed('sh', ['-c', '"$0" graph config.js | (read -r first; sleep 1; cat)', binary])
  )
    .trimEnd()
    .split('\n');
  assert.match(lines.at(-1), /└─ b11999$/);
  assert.equal(lines.filter((line) => line.includes('└')).length, 11999);
  assert.ok(lines.every((line) => line.length < 80));
});

test('a reader that leaves early is no error', async () => {
  const result = await deep.run('sh', [
    '-c',
    '("$0" graph config.js; echo "code $?" >&2) | head -n 1',
    binary,
  ]);
  assert.deepEqual([result.stdout, result.stderr], ['config\n', 'code 0\n']);
});

test('the picture in the docs is that of the example', async () => {
  const hello = installation
    .app('hello')
    .copy(join(checkout, 'examples/hello'))
    .link('ts-node', 'typescript');
  const svg = await output(hello, 'graph', 'src/config.ts', '--format', 'svg');
  assert.equal(svg, readFileSync(join(checkout, 'docs/graph.svg'), 'utf8'));
});
