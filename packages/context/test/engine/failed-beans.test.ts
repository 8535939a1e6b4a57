import { AnnotationContext } from 'haricot';
import { thrownBy } from '../support/helpers';

let log: string[];
beforeEach(() => (log = []));

test('a cycle that fails destroys its members at once, an open connection among them', async () => {
  const context = new AnnotationContext();
  const closable = (name: string) => () => ({ [Symbol.dispose]: () => log.push(name) });
  const failing = () => ({ init: () => JSON.parse('{') });
  context.registerBeanDefinition('bad', {
    factory: failing,
    initMethod: 'init',
    properties: { a: 'ready' },
    lazyInit: true,
  });
  context.registerBeanDefinition('ready', {
    factory: closable('ready'),
    properties: { a: 'bad' },
    lazyInit: true,
  });
  context.registerBeanDefinition('config', {
    factory: () => ({}),
    properties: { a: 'user' },
    lazyInit: true,
  });
  context.registerBeanDefinition('pool', { factory: closable('pool'), inject: ['config'], lazyInit: true });
  context.registerBeanDefinition('user', {
    factory: () => JSON.parse('{'),
    inject: ['pool'],
    lazyInit: true,
  });
  context.refresh();
  for (const name of ['bad', 'user'])
    expect(thrownBy(() => context.getBean(name)).code).toBe('BEAN_CREATION');
  expect(log).toEqual(['ready', 'pool']);
  await context.close();
  expect(log).toEqual(['ready', 'pool']);
});
