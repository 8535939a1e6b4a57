import { AnnotationContext, InjectionToken } from 'haricot';
class Clock {}

test('registerBean, registerBeanDefinition and aliases', () => {
  const NAME = new InjectionToken<string>('Name');
  const context = new AnnotationContext();
  context.registerBean(NAME, (clock) => clock.constructor.name, { inject: [Clock] });
  context.registerBeanDefinition('time', { type: Clock });
  context.registerAlias('wall', 'kitchen');
  context.registerAlias('time', 'wall');
  context.refresh();
  expect([context.getBean(NAME), context.getBean('kitchen'), context.getAliases('time')]).toStrictEqual([
    'Clock',
    new Clock(),
    ['kitchen', 'wall'],
  ]);
});
