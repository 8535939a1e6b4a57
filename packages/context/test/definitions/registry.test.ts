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

test.each([{ lazyInit: true }, { scope: 'prototype' }])(
  'a type that is set after the refresh changes nothing, for %j',
  (traits) => {
    class Sundial {}
    const context = new AnnotationContext();
    context.registerBeanDefinition('clock', { type: Clock, ...traits });
    context.refresh();
    context.getBeanFactory().getBeanDefinition('clock').type = Sundial;
    // Often enough for the look-up to be compiled.
    for (let round = 0; round < 50; round++) expect(context.getBean('clock')).toBeInstanceOf(Clock);
    expect([context.getType('clock'), context.getBeanNamesForType(Sundial)]).toEqual([Clock, []]);
  },
);
