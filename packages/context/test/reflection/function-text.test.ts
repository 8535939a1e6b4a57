import { AnnotationContext, Component, type Class } from 'haricot';
import { problemsOf } from '../support/helpers';

class Db {}
class Base {
  constructor(readonly db: Db) {}
}
Component({ inject: [Db] })(Base);

/** Written as text, so that no compiler or formatter tidies it. */
const declare = (source: string): Class<Base> => new Function('Base', `return ${source}`)(Base);

test.each([
  'class Sub extends Base { /* the constructor (see Base) */ }',
  'class Sub extends Base { // constructor() {\n }',
  "class Sub extends Base { text = 'constructor() {}'; }",
  'class Sub extends Base { text = `${{}.a} constructor() {}`; pattern = /constructor(){/; }',
  'class Sub extends Base { copy() { return new this.constructor(this.db); } }',
  'class Sub extends Base { make = () => this.constructor(); other() {} }',
  'class Sub extends Base { static constructor() {} }',
  'class Sub extends Base { inner() { return class { constructor() {} }; } }',
  'class Sub extends Base { constructor() { super(/* all */ ...arguments); } }',
  'class Sub extends Base { "constructor"(...args) { super(...args); } }',
])("gets its base's dependencies: %s", (source) => {
  const Sub = declare(source);
  expect(new AnnotationContext([Db, Sub]).getBean(Sub).db).toBeInstanceOf(Db);
});

test.each([
  "class Sub extends Base { constructor /* own */ () { super('own'); /* super(...args) */ } }",
  "class Sub extends Base { constructor() { super('own'); } inner() { return class extends Base { constructor(...all) { super(...all); } }; } }",
])('keeps its own constructor: %s', (source) => {
  const Sub = declare(source);
  expect(new AnnotationContext(Sub).getBean(Sub).db).toBe('own');
});

test.each([
  'class Sub { /* constructor(a, b = 1) */ constructor(a = 1, b) {} }',
  'class Sub { constructor(a = /[,)]=/, b) {} }',
  'class Sub { constructor(a = `${[1, 2]}, c = 1`, { b = 1 }) {} }',
])('a parameter with no default of its own needs its bean: %s', (source) => {
  const Sub = declare(source);
  Reflect.defineMetadata('design:paramtypes', [Db, Db], Sub);
  expect(problemsOf(Sub)).toMatchObject([{ message: expect.stringContaining('constructor parameter 2') }]);
});
