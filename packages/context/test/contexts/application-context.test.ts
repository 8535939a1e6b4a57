import { AnnotationContext, DefaultResourceLoader } from 'haricot';
import { thrownBy } from '../support/helpers';

class Clock {}

test("a context's own facts", async () => {
  const before = Date.now();
  const context = new AnnotationContext();
  expect([context.isActive(), context.isRunning(), context.getStartupDate()]).toEqual([false, false, 0]);
  context.refresh();
  expect([context.isActive(), context.isRunning(), context.getStartupDate() >= before]).toEqual([
    true,
    true,
    true,
  ]);
  expect(context).toBeInstanceOf(DefaultResourceLoader);
  expect(context.getId()).not.toBe(new AnnotationContext([Clock]).getId());
  context.setId('shop');
  expect(context.getDisplayName()).toBe('shop');
  await context.stop();
  expect([context.isActive(), context.isRunning()]).toEqual([true, false]);
  expect(thrownBy(() => context.register(Clock)).code).toBe('ILLEGAL_STATE');
});

test("a subclass's own members collide with nothing of the context's", () => {
  class Mine extends AnnotationContext {
    events = [];
    state = 'mine';
    container = null;
  }
  const context = new Mine();
  context.register(Clock);
  context.refresh();
  expect([context.getBean(Mine), context.getBean(Clock), context.state]).toEqual([
    context,
    new Clock(),
    'mine',
  ]);
});
