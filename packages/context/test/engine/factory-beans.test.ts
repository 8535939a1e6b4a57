import { AnnotationContext, Autowired, FactoryBean } from 'haricot';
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
