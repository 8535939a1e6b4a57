import {
  AnnotationContext,
  Bean,
  Component,
  createAnnotation,
  DefaultResourceLoader,
  Lazy,
  Order,
  Scope,
} from 'haricot';
import { thrownBy } from '../support/helpers';

const Route = createAnnotation<{ path: string }>('Route');
class Clock {}
abstract class Page {}
@Route({ path: '/b' })
@Order(2)
@Component({ name: ['b', 'second'] })
class B extends Page {}
@Route({ path: '/a' })
@Order(1)
@Lazy
class A extends Page {}
@Scope('prototype')
class Job {
  constructor(
    readonly id: string,
    readonly clock: Clock,
  ) {}
}
class Config {
  @Bean @Route({ path: '/c' }) c() {
    return new Date(0);
  }
}

const start = () => new AnnotationContext([B, A, Job, Clock, Config]);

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
  expect(context.getId()).not.toBe(start().getId());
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
