import { once } from 'node:events';
import { AnnotationContext } from 'haricot';
import { startScript } from '../../../../test-support/processes';

test('shutdown hooks leave no listener behind', async () => {
  const counts = () => ['SIGINT', 'SIGTERM'].map((signal) => process.listenerCount(signal));
  const before = counts();
  const contexts = Array.from({ length: 50 }, () => new AnnotationContext([]));
  for (const context of [...contexts, ...contexts]) context.registerShutdownHook();
  expect(counts()).toEqual(before.map((count) => count + 1));
  await Promise.all(contexts.map((context) => context.close()));
  expect(counts()).toEqual(before);
});

test.each([
  ['SIGTERM', 143],
  ['SIGINT', 130],
] as const)('%s closes once, and ends the process with %d', async (signal, code) => {
  const { child, ended } = startScript(`
    process.on('${signal}', () => console.log('own handler'));
    process.on('exit', () => console.log('exit'));
    const context = new h.AnnotationContext();
    const end = async () => { await new Promise((resolve) => setTimeout(resolve, 20)); console.log('destroyed'); };
    context.registerBeanDefinition('a', { factory: () => ({ end }), destroyMethod: 'end' });
    context.refresh();
    context.registerShutdownHook();
    setInterval(() => {}, 1000);
    console.log('ready');`);
  await once(child.stdout, 'data');
  child.kill(signal);
  expect(await ended).toEqual({ code, lines: ['ready', 'own handler', 'destroyed', 'exit'], stderr: '' });
});
