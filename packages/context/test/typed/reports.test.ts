import {
  AnnotationContext,
  Bean,
  Component,
  ConditionalOnMissingBean,
  EnableTypeInjection,
  Primary,
  type Class,
} from 'haricot';
import { problemsOf } from '../support/helpers';

@EnableTypeInjection
class Typed {}

interface Mailer {
  send: () => string;
}
interface Handler<Event> {
  handle(event: Event): void;
}
interface User {
  name: string;
}

@Component
class Signup {
  constructor(readonly mailer: Mailer) {}
}

@Component
class Printer implements Mailer {
  send = () => 'printed';
}

const messageOf = (...classes: Class[]) => problemsOf([Typed, ...classes])[0]!.message;

test('a primary bean of unknown type does not lose to a rival in silence', () => {
  const connect = (): Mailer => ({ send: () => 'sent' });
  class Preferred {
    @Bean @Primary smtp() {
      return connect();
    }
  }
  class Spare {
    @Bean smtp() {
      return connect();
    }
  }
  expect(messageOf(Printer, Preferred, Signup)).toMatch(
    /^it cannot be told which beans provide Mailer\n[^]*Preferred.smtp\(\): it has no written return type/,
  );
  expect(new AnnotationContext([Typed, Printer, Spare, Signup]).getBean(Signup).mailer.send()).toBe(
    'printed',
  );
});

test('a class with the right methods is told what it lacks: implements, or a decorator', () => {
  @Component
  class Lookalike {
    send() {
      return '';
    }
  }
  class Undecorated implements Mailer {
    send = () => '';
  }
  expect(messageOf(Lookalike, Signup)).toContain('does not say "implements Mailer"');
  expect(messageOf(Undecorated, Signup)).toMatch(/Undecorated has its methods, .* it has no decorator/);
});

test('a wrapper with nothing to wrap is told so', () => {
  @Component
  @ConditionalOnMissingBean
  class Fallback extends Printer {}
  @Component
  class Retrying implements Mailer {
    constructor(readonly inner: Mailer) {}
    send = () => this.inner.send();
  }
  expect(messageOf(Fallback, Retrying)).toContain('It gets itself, since no other bean matches.');
});

test("an inherited parameter is named with the heir's type arguments", () => {
  abstract class Relay<T> {
    constructor(readonly next: Handler<T>) {}
  }
  @Component
  class UserRelay extends Relay<User> {}
  expect(messageOf(UserRelay)).toMatch(/^nothing provides Handler<User>\n/);
});

test('a member of an enum is a type argument, and one with no name is named as the cause', () => {
  enum Topic {
    Paid = 'paid',
    Sent = 'sent',
  }
  @Component
  class OnPaid implements Handler<Topic.Paid> {
    handle() {}
  }
  @Component
  class OnSent implements Handler<Topic.Sent> {
    handle() {}
  }
  @Component
  class Bus {
    constructor(readonly paid: Handler<Topic.Paid>) {}
  }
  @Component
  class Patcher {
    constructor(_handler: Handler<Partial<User>>) {}
  }
  @Component
  class Patchers {
    constructor(_handlers: Handler<Partial<User>>[]) {}
  }
  expect(new AnnotationContext([Typed, OnPaid, OnSent, Bus]).getBean(Bus).paid).toBeInstanceOf(OnPaid);
  expect(messageOf(OnSent, Bus)).toContain('is a Handler<Topic.Sent>, with another type argument');
  expect(messageOf(Patchers)).toContain('[] has a type argument that names no declaration');
  expect(messageOf(Patcher)).toMatch(/^the type Handler<Partial<User>> has a type argument that names no/);
});
