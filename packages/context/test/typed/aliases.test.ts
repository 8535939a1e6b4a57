import {
  AnnotationContext,
  Bean,
  Component,
  ConditionalOnMissingBean,
  EnableTypeInjection,
  FactoryBean,
  Scope,
  ofType,
  type Class,
  type Provider,
} from 'haricot';
import { z } from 'zod';
import { collectWarnings, problemsOf } from '../support/helpers';

@EnableTypeInjection
class Typed {}

export const user = z.object({ email: z.string() });
export const order = z.object({ total: z.number() });
type User = z.infer<typeof user>;
type Order = z.infer<typeof order>;
type Port = number;

interface Store<T> {
  find?(): T;
}
class Pool {
  query() {}
}
type Parts = { pool: Pool };
type Picked = Parts['pool'];

@Component
class Users implements Store<User> {}
@Component
class Orders implements Store<Order> {}

function start(...classes: Class[]) {
  const { warnings, logger } = collectWarnings();
  return { context: new AnnotationContext([Typed, ...classes], { logger }), warnings };
}

test('types from two schemas wire side by side, with no warning', () => {
  abstract class Crud<T> {
    constructor(readonly inherited: Store<T>) {}
  }
  @Component
  class UserCrud extends Crud<User> {}
  @Component
  class Shop {
    constructor(
      readonly orders: Store<Order>,
      readonly writtenOut: Store<z.infer<typeof user>>,
      readonly lazy: Provider<Store<User>>,
      readonly all: Store<User>[],
    ) {}
  }
  const { context, warnings } = start(Users, Orders, Shop, UserCrud);
  const { orders, writtenOut, lazy, all } = context.getBean(Shop);
  const found = [writtenOut, lazy.get(), ...all, context.getBean(UserCrud).inherited];
  expect(orders).toBeInstanceOf(Orders);
  expect(found.map((each) => each.constructor)).toEqual([Users, Users, Users, Users]);
  expect(context.getBean(ofType('Store<User>'))).toBeInstanceOf(Users);
  expect(warnings).toEqual([]);
});

test('an alias is one type alone, in a provider, in a list and as a product', () => {
  @Component
  class OrderMaker extends FactoryBean<Order> {
    getObject = () => ({ total: 1 });
  }
  class Values {
    @Bean admin(): User {
      return { email: 'a' };
    }
    @Bean port(): Port {
      return 80;
    }
  }
  @Component
  class Asker {
    constructor(
      readonly one: User,
      readonly lazy: Provider<User>,
      readonly all: User[],
      readonly port: Provider<Port>,
      readonly product: Order,
    ) {}
  }
  const { context, warnings } = start(Values, OrderMaker, Asker);
  const { one, lazy, all, port, product } = context.getBean(Asker);
  expect([lazy.get(), all, port.get(), product, warnings]).toEqual([
    one,
    [{ email: 'a' }],
    80,
    { total: 1 },
    [],
  ]);
});

test("a list of aliased data keeps its default, stays undefined, or is left for a prototype's args", () => {
  @Component
  @Scope('prototype')
  class Server {
    constructor(
      readonly given: Port[],
      readonly usual: Port[] = [80],
      readonly none?: Port[],
    ) {}
  }
  const server = start(Server).context.getBean(Server, { args: [[1]] });
  expect({ ...server }).toEqual({ given: [1], usual: [80], none: undefined });
});

test('a generic class takes typeof, written out or behind an alias', () => {
  class Orm<Schema> {
    constructor(readonly schema?: Schema) {}
  }
  type Db = Orm<typeof user>;
  type Inline = Orm<{ a: 1 }>;
  class Databases {
    @Bean users(): Db {
      return new Orm(user);
    }
    @Bean orders(): Orm<typeof order> {
      return new Orm(order);
    }
  }
  class Other {
    @Bean inline(): Inline {
      return new Orm({ a: 1 });
    }
  }
  @Component
  class Asker {
    constructor(
      readonly a: Db,
      readonly b: Orm<typeof user>,
      readonly c: Orm<typeof order>,
    ) {}
  }
  @Component
  class InlineAsker {
    constructor(readonly db: Inline) {}
  }
  const { context } = start(Databases, Asker);
  const { a, b, c } = context.getBean(Asker);
  expect([a.schema === user, b === a, c.schema === order, context.getBean(ofType('Db')) === a]).not.toContain(
    false,
  );
  expect(start(Other, InlineAsker).context.getBean(InlineAsker).db.schema).toEqual({ a: 1 });
});

test('a fallback gives way only to a bean of its own alias', () => {
  @Component
  @ConditionalOnMissingBean
  class Fallback implements Store<User> {}
  const count = (other: Class) => start(other, Fallback).context.getBeansOfType(ofType('Store')).size;
  expect([count(Users), count(Orders)]).toEqual([1, 2]);
});

describe('an alias that could turn out to be the wanted type', () => {
  @Component
  class Health {
    constructor(readonly pool?: Pool) {}
  }
  @Component
  class PickedStore implements Store<Picked> {}

  test('is that type if the syntax shows it', () => {
    const connect = () => new Pool();
    type Link = ReturnType<typeof connect>;
    class Connections {
      @Bean db(): Link {
        return connect();
      }
    }
    expect(start(Connections, Health).context.getBean(Health).pool).toBeInstanceOf(Pool);
  });

  test('is a warning for an optional point or a list', () => {
    class Picks {
      @Bean db(): Picked {
        return new Pool();
      }
    }
    @Component
    class Lister {
      constructor(readonly all: Store<Pool>[]) {}
    }
    expect(JSON.stringify(start(Picks, Health).warnings)).toMatch(/is a Picked, and an alias may/);
    expect(JSON.stringify(start(PickedStore, Lister).warnings)).toMatch(
      /is a Store<Picked>, and an alias may/,
    );
  });

  test('is no warning if it stands for a literal, a mapped type, a row or the output of a schema', () => {
    const load = () => ({ port: 80 });
    const table = { $inferSelect: { id: 1 } };
    type Loaded = ReturnType<typeof load>;
    type Flags = { [Name in 'a']: boolean };
    type Row = typeof table.$inferSelect;
    class Data {
      @Bean row(): Row {
        return table.$inferSelect;
      }
      @Bean loaded(): Loaded {
        return load();
      }
      @Bean flags(): Flags {
        return { a: true };
      }
      @Bean order(): Order {
        return { total: 1 };
      }
    }
    expect(start(Data, Health).warnings).toEqual([]);
  });

  test('stops a required point only if no bean is sure to match', () => {
    @Component
    class Pools implements Store<Pool> {}
    @Component
    class Needy {
      constructor(readonly store: Store<Pool>) {}
    }
    expect(problemsOf([Typed, PickedStore, Needy])).toMatchObject([{ code: 'UNKNOWN_TYPE' }]);
    const { context, warnings } = start(PickedStore, Pools, Needy);
    expect([context.getBean(Needy).store.constructor, warnings]).toEqual([Pools, []]);
  });
});

test('a bean with no written type does not stop a list of aliased data', () => {
  const parse = (text: string): unknown => JSON.parse(text);
  class Untyped {
    @Bean settings() {
      return parse('{}');
    }
  }
  @Component
  class Mailing {
    constructor(
      readonly users: User[] = [{ email: 'a' }],
      readonly orders?: Order[],
    ) {}
  }
  const { users, orders } = start(Untyped, Mailing).context.getBean(Mailing);
  expect(users).toEqual([{ email: 'a' }]);
  expect(orders).toBeUndefined();
});

test("a FactoryBean's product is injected as each of its supertypes", () => {
  interface UserStore extends Store<User> {
    count?(): number;
  }
  @Component
  class Maker extends FactoryBean<UserStore> {
    getObject = () => ({ count: () => 1 });
  }
  class Makers {
    @Bean second(): FactoryBean<UserStore> {
      return new Maker();
    }
  }
  @Component
  class StoreAsker {
    constructor(readonly stores: Store<User>[]) {}
  }
  const { context } = start(Maker, Makers, StoreAsker);
  expect(context.getBean(StoreAsker).stores).toEqual([context.getBean('maker'), context.getBean('second')]);
  expect(context.getBean(StoreAsker).stores).toHaveLength(2);
});
