import { AnnotationContext, ClassPathXmlApplicationContext } from 'haricot';
import { gated, log } from '../support/gated';
import { tempFolder } from '../../../../test-support/files';

test('a parent waits for its bean that a child asked for', async () => {
  const parent = new AnnotationContext();
  gated(parent, 'db').open();
  const cache = gated(parent, 'cache', { inject: ['db'], lazyInit: true });
  await parent.refreshAsync();
  const asked = new AnnotationContext([], { parent }).getBeanAsync('cache');
  const closed = parent.close();
  cache.open();
  await Promise.all([asked, closed]);
  expect(log.slice(2)).toEqual(['destroy cache', 'destroy db']);
});

test('a child takes the beans that its parent has when the child is refreshed', () => {
  const folder = tempFolder({
    'app.xml':
      '<beans xmlns="http://www.springframework.org/schema/beans"><bean id="hub" class="node:events#EventEmitter"/></beans>',
  });
  const parent = new ClassPathXmlApplicationContext('app.xml', { classpath: [folder] });
  const child = new AnnotationContext({ parent });
  child.registerBeanDefinition('user', { factory: (hub: unknown) => ({ hub }), inject: ['hub'] });
  const former = parent.getBean('hub');
  parent.refresh();
  child.refresh();
  expect(child.getBean('hub')).not.toBe(former);
  expect(child.getBean('hub')).toBe(parent.getBean('hub'));
  expect(child.getBean<{ hub: unknown }>('user').hub).toBe(parent.getBean('hub'));
});
