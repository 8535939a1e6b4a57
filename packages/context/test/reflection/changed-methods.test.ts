import { AnnotationContext, type Class } from 'haricot';

class Other {}

describe.each([
  ['afterPropertiesSet', {}],
  ['setBeanName', {}],
  ['setApplicationContext', {}],
  ['afterSingletonsInstantiated', {}],
  ['onApplicationEvent', {}],
  ['start', { stop() {}, isRunning: () => false, isAutoStartup: () => true }],
  ['postProcessBeanDefinitionRegistry', {}],
  ['postProcessBeanFactory', {}],
  ['postProcessAfterInitialization', {}],
])('%s', (name, companions) => {
  test.each(['the class', 'its base class'])('counts while %s has it', (holder) => {
    class Base {}
    class Cache extends Base {}
    const { prototype } = holder === 'the class' ? Cache : Base;
    const method = jest.fn();
    const methods = { ...companions, [name]: method };
    const isCalled = () => {
      method.mockClear();
      new AnnotationContext([Cache, Other]);
      return method.mock.calls.length > 0;
    };

    expect(isCalled()).toBe(false);
    Object.assign(prototype, methods);
    expect(isCalled()).toBe(true);
    for (const each of Object.keys(methods)) delete prototype[each];
    expect(isCalled()).toBe(false);
  });
});

test("a new context sees a listener that was added to the class of a factory's result", () => {
  class Store {}
  class DiskStore extends Store {}
  const start = () => {
    const context = new AnnotationContext();
    context.registerBean(Store, () => new DiskStore());
    context.refresh();
  };
  const onApplicationEvent = jest.fn();
  start();
  Object.assign(DiskStore.prototype, { onApplicationEvent });
  start();
  expect(onApplicationEvent).toHaveBeenCalledTimes(1);
});

test('a method that a factory post-processor mixes in counts in the same context', () => {
  class Cache {}
  const afterPropertiesSet = jest.fn();
  class Mixer {
    postProcessBeanFactory() {
      Object.assign(Cache.prototype, { afterPropertiesSet });
    }
  }
  new AnnotationContext([Cache, Mixer] as Class[]);
  expect(afterPropertiesSet).toHaveBeenCalledTimes(1);
});
