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
