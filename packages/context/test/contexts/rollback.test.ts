import { AnnotationContext, Bean, PreDestroy } from 'haricot';
import { runScript } from '../../../../test-support/processes';
import { collectWarnings, gate, rejectionOf, thrownBy, tick } from '../support/helpers';
import { gated, log } from '../support/gated';

describe('a failed refresh', () => {
  test('lets what is in flight settle, starts nothing new, and destroys dependents first', async () => {
    const context = new AnnotationContext();
    gated(context, 'top', { inject: ['b'] });
    const [a, b, c] = [
      gated(context, 'a'),
      gated(context, 'b', { inject: ['a'] }),
      gated(context, 'c', { inject: ['a'] }),
    ];
    gated(context, 'afterC', { inject: ['c'] });
    const failed = rejectionOf(context.refreshAsync());
    a.open();
    await tick();
    const cause = new Error('refused');
    b.fail(cause);
    await tick();
    expect(log.splice(0)).toEqual(['begin a', 'begin b', 'begin c']);
    c.open();
    const error = await failed;
    expect(error.cause).toBe(cause);
    expect(error.message).toBe('Creating "b" failed in its factory: refused\n   on the path "top" → "b"');
    expect(log).toEqual(['destroy c', 'destroy a']);
  });

  test('under the synchronous constructor, it rolls back in the background', async () => {
    const opening = gate();
    class Early {
      @PreDestroy end() {
        log.push('early');
      }
    }
    class Config {
      @Bean async pool(_early: Early) {
        await opening.promise;
        return { close: () => log.push('pool') };
      }
      @Bean later() {
        return log.push('later');
      }
    }
    const error = thrownBy(() => new AnnotationContext([Early, Config]));
    expect(error).toMatchObject({
      code: 'ASYNC_REQUIRED',
      message: expect.stringMatching(
        /Config.pool\(\) is asynchronous[^]*await AnnotationContext.create\(\[Early, Config\]\)/,
      ),
    });
    opening.open();
    await tick();
    expect(log).toEqual(['pool', 'early']);
  });

  test('stops what had started', async () => {
    const service = (name: string, phase: number) =>
      class {
        running = false;
        isAutoStartup() {
          return true;
        }
        getPhase() {
          return phase;
        }
        isRunning() {
          return this.running;
        }
        async start() {
          if (name === 'second') throw new Error('port in use');
          this.running = true;
        }
        async stop() {
          log.push(`stop ${name}`);
        }
      };
    expect(
      (await rejectionOf(AnnotationContext.create([service('second', 2), service('first', 1)]))).cause
        .message,
    ).toBe('port in use');
    expect(log).toEqual(['stop first']);
  });

  test('gives up on a bean that hangs, and destroys it if it ever arrives', async () => {
    const { logger, warnings } = collectWarnings();
    const context = new AnnotationContext({ shutdownTimeout: 5, logger });
    const slow = gated(context, 'slow');
    gated(context, 'bad').fail(new Error('refused'));
    expect((await rejectionOf(context.refreshAsync())).cause.message).toBe('refused');
    expect(warnings[0]).toContain('the start-up of "slow" did not finish within 5 ms');
    slow.open();
    await tick();
    expect(log.at(-1)).toBe('destroy slow');
  });

  test('leaves a process free to exit, with no unhandled rejection', async () => {
    const result = await runScript(`
      const context = new h.AnnotationContext();
      const server = () => require('node:net').createServer().listen(0, '127.0.0.1');
      context.registerBeanDefinition('a', { factory: server, destroyMethod: 'close' });
      context.registerBeanDefinition('b', { factory: () => Promise.reject(new Error('refused')) });
      try { context.refresh(); } catch (error) { console.log(error.code); }`);
    expect(result).toMatchObject({
      code: 0,
      lines: ['ASYNC_REQUIRED'],
      stderr: expect.stringContaining('refused'),
    });
  });
});

test('close() during a refresh waits for its rollback', async () => {
  const context = new AnnotationContext();
  const a = gated(context, 'a');
  gated(context, 'b', { inject: ['a'] });
  const failed = rejectionOf(context.refreshAsync());
  const closed = context.close().then(() => log.push('closed'));
  await tick();
  a.open();
  await closed;
  expect(log).toEqual(['begin a', 'destroy a', 'closed']);
  expect(await failed).toMatchObject({
    code: 'ILLEGAL_STATE',
    message: expect.stringContaining('closed while it was starting'),
  });
});
