import { AnnotationContext, createAnnotation, Lazy, Order } from 'haricot';
import { thrownBy } from '../support/helpers';

const Route = createAnnotation<{ path: string }>('Route');
class Clock {}
abstract class Page {}
@Route({ path: '/a' })
@Order(1)
@Lazy
class A extends Page {}

test.each<[string, () => unknown, RegExp]>([
  [
    'an undefined class',
    () => new AnnotationContext(undefined as never),
    /The class to register is undefined. An import cycle/,
  ],
  [
    'one in a list',
    () => new AnnotationContext([Clock, undefined as never]),
    /Class 2 of those to register is undefined/,
  ],
  [
    'a class in place of the options',
    () => new AnnotationContext(Clock, A as never),
    /pass an array: \[First, Second\]/,
  ],
  [
    'a misspelt option',
    () => new AnnotationContext(Clock, { profile: 'x' } as never),
    /no option "profile". Did you mean "profiles"/,
  ],
  [
    'a wrong option',
    () => new AnnotationContext({ shutdownTimeout: NaN }),
    /"shutdownTimeout" must be a number/,
  ],
  [
    'a parent that is not refreshed',
    () => new AnnotationContext(Clock, { parent: new AnnotationContext() }),
    /has not been refreshed/,
  ],
])('%s is refused', (_name, action, message) => {
  expect(thrownBy(action).message).toMatch(message);
});
