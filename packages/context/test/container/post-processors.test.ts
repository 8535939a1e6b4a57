import { AnnotationContext, Autowired, createAnnotation } from 'haricot';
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
