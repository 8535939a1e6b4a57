import { AnnotationContext, type BeanDefinition } from 'haricot';
import { thrownBy } from '../support/helpers';

describe('a chain of 100,000 beans', () => {
  const LENGTH = 100_000;
  class Link {
    static ended = 0;
    constructor(readonly next?: Link) {}
    [Symbol.dispose]() {
      Link.ended++;
    }
  }
  function chain(last: BeanDefinition, scope?: string) {
    const context = new AnnotationContext();
    for (let index = 1; index < LENGTH; index++)
      context.registerBeanDefinition(`b${index}`, { type: Link, inject: [`b${index + 1}`], scope });
    context.registerBeanDefinition(`b${LENGTH}`, last);
    return context;
  }

  test('is created and closed, with an async end', async () => {
    const context = chain({ factory: async () => new Link() });
    await context.refreshAsync();
    await context.close();
    expect(Link.ended).toBe(LENGTH);
  });

  test('is created as prototypes', () => {
    const context = chain({ factory: () => new Link() }, 'prototype');
    context.refresh();
    let depth = 0;
    for (let link = context.getBean<Link | undefined>('b1'); link; link = link.next) depth++;
    expect(depth).toBe(LENGTH);
  });

  test.each<[string, BeanDefinition]>([
    ['WIRING', { type: Link, inject: ['b1'] }],
    ['BEAN_CREATION', { factory: () => JSON.parse('{') }],
  ])('gives a short %s report', (code, last) => {
    const error = thrownBy(() => chain(last).refresh());
    expect(error).toMatchObject({ code, message: expect.stringMatching(/… 9998\d more …/) });
    expect(error.message.length).toBeLessThan(2000);
  });
});
