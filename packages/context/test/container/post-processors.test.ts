import {
  AnnotationContext,
  Autowired,
  Component,
  createAnnotation,
  PostConstruct,
  provider,
  Scope,
  type Provider,
} from 'haricot';
import { thrownBy } from '../support/helpers';

const Route = createAnnotation<{ path: string }>('Route');
class Clock {}
abstract class Page {}

test('a post-processor can ask about its bean, though another has the same name', () => {
  const paths: unknown[] = [];
  const twins = ['/x', '/y'].map((path) => {
    @Route({ path })
    class Twin {}
    return Twin;
  });
  const context = new AnnotationContext();
  context.register(...twins);
  context.getBeanFactory().addBeanPostProcessor({
    postProcessAfterInitialization: (_bean, name) =>
      void paths.push(context.findAnnotationOnBean(name, Route)?.path),
  });
  context.refresh();
  expect(paths).toEqual(['/x', '/y']);
});

test('a factory post-processor changes definitions before they are judged', () => {
  class Changer {
    postProcessBeanFactory(factory) {
      factory.getBeanDefinition('clock').scope = 'prototype';
      factory.removeBeanDefinition('broken');
    }
  }
  class Broken {
    @Autowired page: Page;
  }
  const context = new AnnotationContext([Clock, Broken, Changer]);
  expect(context.getBean(Clock)).not.toBe(context.getBean(Clock));
});

test('a bean that a post-processor replaces reaches every dependent, unless a cycle holds the original', () => {
  class Wrapper {
    postProcessAfterInitialization(bean: unknown, name: string) {
      return ['clock', 'left'].includes(name) ? { wraps: bean } : bean;
    }
  }
  class User {
    @Autowired clock: Clock;
  }
  const context = new AnnotationContext([User, Clock, Wrapper]);
  expect(context.getBean(User).clock).toBe(context.getBean(Clock));
  expect(context.getBean(Clock)).toStrictEqual({ wraps: new Clock() });

  class Left {
    @Autowired('right') right: unknown;
  }
  class Right {
    @Autowired left: Left;
  }
  expect(thrownBy(() => new AnnotationContext([Left, Right, Wrapper])).code).toBe('CIRCULAR_DEPENDENCY');
  expect(new AnnotationContext([Right, Left, Wrapper]).getBean(Right).left).toHaveProperty('wraps');
});

describe('a bean that a factory post-processor needs early is wired and initialised', () => {
  @Component
  class Calendar {
    isReady = false;
    constructor(readonly clock: Clock) {}
    @PostConstruct init() {
      this.isReady = true;
    }
  }
  function expectWhole(context: AnnotationContext, early: Calendar | undefined) {
    expect(early).toBe(context.getBean(Calendar));
    expect(early?.clock).toBe(context.getBean(Clock));
    expect(early?.isReady).toBe(true);
  }

  test('through a provider', () => {
    let early: Calendar | undefined;
    const context = new AnnotationContext();
    context.register(Clock, Calendar);
    context.addBeanFactoryPostProcessor({
      postProcessBeanFactory: (factory) => void (early = factory.getBean(provider(Calendar)).get()),
    });
    context.refresh();
    expectWhole(context, early);
  });

  test("through a field of a factory's result", () => {
    class Schedule {}
    class Weekly extends Schedule {
      @Autowired calendar: Calendar;
    }
    @Component
    class Planner {
      constructor(readonly schedule: Schedule) {}
      postProcessBeanFactory() {}
    }
    const context = new AnnotationContext();
    context.register(Clock, Calendar, Planner);
    context.registerBean(Schedule, () => new Weekly());
    context.refresh();
    expectWhole(context, (context.getBean(Planner).schedule as Weekly).calendar);
  });
});

test("a factory post-processor's provider keeps its bean when another one gets the request scope", () => {
  class Basket {}
  @Scope('request')
  class Visitor {}
  class Rescoper {
    @Autowired(provider(Visitor)) visitors: Provider<Visitor>;
    postProcessBeanFactory(factory) {
      factory.getBeanDefinition('basket').scope = 'request';
    }
  }
  const context = new AnnotationContext([Basket, Visitor, Rescoper]);
  context.runInRequestScope(() => {
    const basket = context.getBean(Basket);
    expect(context.getBean(Rescoper).visitors.get()).toBe(context.getBean(Visitor));
    expect([basket, context.getBean(Visitor)]).toStrictEqual([new Basket(), new Visitor()]);
  });
});
