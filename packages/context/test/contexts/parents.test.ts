import { AnnotationContext } from 'haricot';
import { gated, log } from '../support/gated';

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
