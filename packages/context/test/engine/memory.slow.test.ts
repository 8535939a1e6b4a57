import { runScript } from '../../../../test-support/processes';

test('after 100,000 requests and 10,000 closed children the heap is flat', async () => {
  const { lines, stderr } = await runScript(
    `
    class Clock {}
    class Pool { constructor(clocks) { this.clocks = clocks; } }
    h.Component({ inject: [h.provider(Clock)] })(Pool);
    class Caller { ballast = new Array(100).fill(0); [Symbol.dispose]() {} }
    class Child { ballast = new Array(1000).fill(0); constructor(pool) { pool.clocks.get(); } onApplicationEvent() {} }
    h.Scope('request')(Caller);
    h.Component({ inject: [Pool] })(Child);
    const parent = new h.AnnotationContext([Clock, Pool, Caller]);
    async function work(requests, children) {
      for (let i = 0; i < requests; i++) await parent.runInRequestScope(async () => parent.getBean(h.provider(Caller)).getAsync());
      for (let i = 0; i < children; i++) await new h.AnnotationContext(Child, { parent }).close();
      await new Promise(setImmediate);
      gc();
      return process.memoryUsage().heapUsed;
    }
    // The first round also leaves the code that the JIT compiles.
    work(100000, 10000).then(async (before) => console.log((await work(100000, 10000)) - before));`,
    ['--expose-gc'],
  );
  expect(stderr).toBe('');
  // Keeping them would take 80 MB for the requests, and as much for the children.
  expect(Number(lines[0])).toBeLessThan(300_000);
});

test.each([
  ['with', []],
  ['without', ['--disallow-code-generation-from-strings']],
])('4,000 requests in flight, 20 times over, leave the heap flat %s code generation', async (_, flags) => {
  const { lines, stderr } = await runScript(
    `
    const turn = () => new Promise(setImmediate);
    let allAreWaiting, inFlight = 0, mostInFlight = 0, destroyed = 0;
    class Logger {}
    class Session {
      ballast = new Array(100).fill(0);
      async afterPropertiesSet() { mostInFlight = Math.max(mostInFlight, ++inFlight); await allAreWaiting; inFlight--; }
      async [Symbol.asyncDispose]() { destroyed++; }
    }
    class Handler { constructor(logger, session) { this.logger = logger; this.session = session; } }
    const context = new h.AnnotationContext();
    context.registerBean(Logger, () => new (class extends Logger {})(), { scope: 'request' });
    context.registerBean(Session, { scope: 'request' });
    context.registerBean(Handler, async (...needs) => new Handler(...needs), { scope: 'request', inject: [Logger, Session] });
    context.refresh();
    async function wave() {
      allAreWaiting = turn();
      const request = () => context.runInRequestScope(async () => void (await context.getBeanAsync(Handler)));
      await Promise.all(Array.from({ length: 4000 }, request));
    }
    async function main() {
      const heaps = [];
      for (let count = 0; count < 20; count++) {
        await wave();
        // A class goes in one collection, and what was keyed by it in the next.
        for (let pass = 0; pass < 2; pass++) await turn().then(() => gc());
        heaps.push(process.memoryUsage().heapUsed);
      }
      console.log(JSON.stringify({ mostInFlight, destroyed, heaps }));
      await context.close();
    }
    main();`,
    ['--expose-gc', ...flags],
  );
  expect(stderr).toBe('');
  const { mostInFlight, destroyed, heaps } = JSON.parse(lines[0]!);
  expect({ mostInFlight, destroyed }).toEqual({ mostInFlight: 4_000, destroyed: 80_000 });
  // The first waves leave compiled code, and tables that have grown. After them, 16 bytes a request would show.
  expect(Math.min(...heaps.slice(-3)) - Math.min(...heaps.slice(2, 5))).toBeLessThan(900_000);
});

test('a timer that was opened in a request keeps no closed context', async () => {
  const { lines } = await runScript(
    `
    async function job() {
      const context = new h.AnnotationContext([class Step {}]);
      context.runInRequestScope(() => void setInterval(Math.random, 1e6).unref());
      await context.close();
      return new WeakRef(context);
    }
    job().then(async (context) => {
      for (let pass = 0; pass < 3; pass++) await new Promise(setImmediate).then(() => gc());
      console.log(typeof context.deref());
    });`,
    ['--expose-gc'],
  );
  expect(lines).toEqual(['undefined']);
});
