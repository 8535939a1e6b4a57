import { AnnotationContext, Autowired, Component, FactoryBean, Lazy, PostConstruct } from 'haricot';
import { gate, thrownBy, tick } from '../support/helpers';

class Clock {}

test("an async FactoryBean's product is injected, and made once", async () => {
  let made = 0;
  class Clocks extends FactoryBean<Clock> {
    static override objectType = Clock;
    async getObject() {
      made++;
      return new Clock();
    }
  }
  const users = [0, 1].map(() => {
    class User {
      @Autowired clock: Clock;
    }
    return User;
  });
  const context = await AnnotationContext.create([...users, Clocks]);
  expect(users.map((type) => context.getBean(type).clock === context.getBean(Clock))).toEqual([true, true]);
  expect(made).toBe(1);
});

test('a product that arrives after its factory was discarded is never handed out', async () => {
  const late = gate<Clock>();
  const answers = [late.promise, new Clock()];
  @Component
  @Lazy
  class Settings {
    @PostConstruct init() {
      context.getBean(Clock);
    }
  }
  @Component
  @Lazy
  class Clocks extends FactoryBean<Clock> {
    static override objectType = Clock;
    constructor(readonly settings: Settings) {
      super();
    }
    getObject() {
      return answers.shift()!;
    }
  }
  const context = new AnnotationContext([Settings, Clocks]);
  const second = answers[1];
  expect(thrownBy(() => context.getBean(Settings)).message).toContain('is asynchronous');
  const settings = context.getBean(Settings);
  late.open(new Clock());
  await tick();
  expect(context.getBean(Clock)).toBe(second);
  expect(context.getBean<Clocks>('&clocks').settings).toBe(settings);
});
