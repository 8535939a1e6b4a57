import { AnnotationContext, PreDestroy } from 'haricot';
import { runScript } from '../../../../test-support/processes';
import { collectWarnings, gate, rejectionOf, thrownBy, tick } from '../support/helpers';

let log: string[];
beforeEach(() => (log = []));

describe('a start() that is under way', () => {
  function service(context: AnnotationContext, starting: () => Promise<void>) {
    class Web {
      running = false;
      isAutoStartup() {
        return true;
      }
      isRunning() {
        return this.running;
      }
      async start() {
        await starting();
        this.running = true;
        log.push('started');
      }
      async stop() {
        await tick();
        this.running = false;
        log.push('stopped');
      }
      @PreDestroy end() {
        log.push('destroyed');
      }
    }
    context.register(Web);
    return context;
  }

  test('settles before the rollback of a synchronous refresh stops its bean', async () => {
    const context = service(new AnnotationContext(), tick);
    expect(thrownBy(() => context.refresh()).code).toBe('ASYNC_REQUIRED');
    await context.close();
    expect(log).toEqual(['started', 'stopped', 'destroyed']);
  });

  test('is named by close() if it hangs, and the rest is destroyed', async () => {
    const { logger, warnings } = collectWarnings();
    const context = service(new AnnotationContext({ shutdownTimeout: 5, logger }), () => gate().promise);
    const failed = rejectionOf(context.refreshAsync());
    await context.close();
    expect([log, context.isActive(), (await failed).code]).toEqual([['destroyed'], false, 'ILLEGAL_STATE']);
    expect(warnings[0]).toContain('start() of Web did not finish');
  });

  test('takes its turn with other starts, stops and the close', async () => {
    const context = service(new AnnotationContext(), tick);
    await context.refreshAsync();
    await Promise.all([context.stop(), context.start(), context.start(), context.stop(), context.close()]);
    expect(log).toEqual(['started', 'stopped', 'started', 'stopped', 'destroyed']);
  });

  test('fails if nothing can ever settle it', async () => {
    const { lines } = await runScript(`
      class Web { isAutoStartup() { return true; } isRunning() {} stop() {} start() { return new Promise(() => {}); } }
      h.AnnotationContext.create(Web).catch((error) => console.log(error.message));`);
    expect(lines[0]).toMatch(/^start\(\) of Web failed: its promise can never settle/);
  });
});

test('starting and stopping again and again leaves nothing on the heap', async () => {
  const { lines, stderr } = await runScript(
    `
    class Poller { on = false; isRunning() { return this.on; } async start() { this.on = true; } stop() { this.on = false; } }
    const context = new h.AnnotationContext(Poller);
    async function heapAfter(restarts) {
      while (restarts--) await context.start().then(() => context.stop());
      await new Promise(setImmediate);
      gc();
      return process.memoryUsage().heapUsed;
    }
    heapAfter(1000).then(async (before) => console.log(((await heapAfter(5000)) - before) / 5000));`,
    // Without the JIT, no compiled code adds to the heap.
    ['--expose-gc', '--max-opt=0'],
  );
  expect(stderr).toBe('');
  // Bytes for each restart. One promise that is kept takes more.
  expect(Number(lines[0])).toBeLessThan(30);
});
