import { join } from 'node:path';
import { tempFolder } from '../../../../test-support/files';
import { runScript } from '../../../../test-support/processes';

const PACKAGE = join(__dirname, '../../../..');

/** Runs TypeScript that defines `run()`, and tells how many of the objects that it gave to `watch` are still alive. */
async function outcomeOf(code: string, { experimentalDecorators = true } = {}) {
  const compilerOptions = {
    experimentalDecorators,
    emitDecoratorMetadata: experimentalDecorators,
    target: 'es2022',
    module: 'commonjs',
  };
  const folder = tempFolder({
    'package.json': '{ "name": "app" }',
    'main.ts': `
      import * as h from ${JSON.stringify(PACKAGE)};
      const watched: WeakRef<object>[] = [];
      const watch = <T extends object>(object: T): T => (watched.push(new WeakRef(object)), object);
      ${code}
      run().then(async (result) => {
        await new Promise(setImmediate);
        gc();
        const alive = watched.filter((each) => each.deref()).length;
        console.log(JSON.stringify({ result, watched: watched.length, alive }));
      });`,
  });
  const options = {
    transpileOnly: true,
    skipProject: true,
    compilerOptions: { ...compilerOptions, ignoreDeprecations: '6.0' },
  };
  const { lines, stderr } = await runScript(
    `require(${JSON.stringify(require.resolve('ts-node'))}).register(${JSON.stringify(options)});
    require(${JSON.stringify(join(folder, 'main.ts'))});`,
    ['--expose-gc'],
  );
  expect(stderr).toBe('');
  return JSON.parse(lines[0]!);
}

describe.each(['request', 'prototype'])('a %s factory whose result has a new class each time', (scope) => {
  const MEMBERS = `
    @h.Autowired(Clock) clock: Clock;
    @h.Autowired(h.all(Clock)) clocks: Clock[];
    @h.Autowired(h.provider(Clock)) later: unknown;
    @h.EventListener(Ping) hear() { heard++; }`;
  const app = ({ root = '', base = '', own = '' }) => `
    let heard = 0;
    class Ping {}
    interface Ticking { tick(): void }
    ${root} class Root {}
    @h.Component class Clock implements Ticking { tick() {} }
    class Logger {}
    class Middle extends Logger { ${base} }
    function createLogger() {
      class Derived extends Middle { ${own} self() { return Derived; } }
      return new (watch(Derived))();
    }
    const context = new h.AnnotationContext();
    context.register(Root, Clock);
    context.registerBean(Logger, createLogger, { scope: '${scope}' });
    context.refresh();
    async function run() {
      let wired = 0;
      for (let i = 0; i < 200; i++)
        await context.runInRequestScope(() => {
          if (context.getBean(Logger).clock instanceof Clock) wired++;
          context.publishEvent(new Ping());
        });
      return { wired, heard };
    }`;

  test.each([
    ['inherited members', { base: MEMBERS }, true],
    ['members of its own', { own: MEMBERS }, true],
    [
      'private members',
      { own: '@h.Autowired(Clock) clock; @h.EventListener(Ping) #hear() { heard++; }' },
      false,
    ],
    [
      'inherited members, by type',
      {
        root: '@h.EnableTypeInjection',
        base: '@h.Autowired clock: Ticking; @h.EventListener hear(ping: Ping) { heard++; }',
      },
      true,
    ],
    [
      'members of its own, by type',
      {
        root: '@h.EnableTypeInjection',
        own: '@h.Autowired clock: Ticking; @h.EventListener hear(ping: Ping) { heard++; }',
      },
      true,
    ],
  ])('keeps no class with %s, and each event is heard once', async (_name, parts, experimentalDecorators) => {
    const { result, watched, alive } = await outcomeOf(app(parts), { experimentalDecorators });
    expect(result).toEqual({ wired: 200, heard: 200 });
    expect(watched).toBeGreaterThanOrEqual(200);
    // The engine remembers the class of the latest result.
    expect(alive).toBeLessThanOrEqual(1);
  });
});

test.each([
  ['types', '@h.EnableTypeInjection', ''],
  ['annotations', '', 'inject: [h.all(watch(h.createAnnotation("Mine")))]'],
])('a parent keeps none of the %s that its closed children asked for', async (_name, root, inject) => {
  const outcome = await outcomeOf(`
    interface Ticking { tick(): void }
    @h.Component class Clock implements Ticking { tick() {} }
    @h.Component class Watch implements Ticking { tick() {} }
    ${root} @h.Component class Timer { constructor(readonly clocks: Ticking[]) {} }
    const parent = new h.AnnotationContext([Clock, Watch]);
    async function ask() {
      const child = watch(new h.AnnotationContext({ parent }));
      if (${root !== ''}) child.register(Timer);
      else child.registerBean(Timer, (clocks) => new Timer(clocks), { ${inject} });
      child.refresh();
      const found = child.getBean(Timer).clocks.length;
      await child.close();
      return found;
    }
    async function run() {
      for (let i = 0; i < 49; i++) await ask();
      return ask();
    }`);
  expect(outcome).toMatchObject({ result: root ? 2 : 0, alive: 0 });
});
