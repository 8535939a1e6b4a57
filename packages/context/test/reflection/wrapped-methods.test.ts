import { AnnotationContext, Autowired, Bean, PostConstruct, Value, value } from 'haricot';
import { collectWarnings, problemsOf } from '../support/helpers';

class Db {}
class Missing {}

function Traced(_target: object, _name: string, descriptor: PropertyDescriptor) {
  const method = descriptor.value;
  descriptor.value = function (...args: unknown[]) {
    return method.apply(this, args);
  };
}

function Bound(_target: object, _name: string, { value }: PropertyDescriptor): PropertyDescriptor {
  return {
    configurable: true,
    get() {
      return value.bind(this);
    },
  };
}

test('a missing bean of a wrapped method is a problem, above and below the wrapper', () => {
  class Config {
    @Bean @Traced above(_missing: Missing) {}
    @Traced @Bean below(_missing: Missing) {}
    @Autowired @Traced use(_missing: Missing) {}
  }
  expect(problemsOf(Config).map(({ code, bean }) => `${code} ${bean}`)).toEqual([
    'NO_SUCH_BEAN config',
    'NO_SUCH_BEAN above',
    'NO_SUCH_BEAN below',
  ]);
});

test('its own default values still count, also where it has become a getter', () => {
  class Config {
    calls: unknown[] = [];
    @Bean @Traced both(db: Db, missing: Missing = 'default') {
      return [db, missing];
    }
    @Autowired @Bound use(db: Db) {
      this.calls.push(db);
    }
    @PostConstruct @Bound open() {
      this.calls.push('open');
    }
  }
  const context = new AnnotationContext([Config, Db]);
  expect(context.getBean('both')).toStrictEqual([new Db(), 'default']);
  expect(context.getBean(Config).calls).toStrictEqual([new Db(), 'open']);
});

test('with no metadata, its parameters are still counted', () => {
  class Config {
    client(_db: Db) {}
  }
  Reflect.decorate(
    [Bean, Traced] as MethodDecorator[],
    Config.prototype,
    'client',
    Object.getOwnPropertyDescriptor(Config.prototype, 'client'),
  );
  expect(problemsOf(Config)).toMatchObject([{ code: 'UNKNOWN_TYPE', bean: 'client' }]);
});

test('where only the wrapper can be seen, a warning says so, until the keys are listed', () => {
  const warningsWith = (decorator) => {
    class Config {
      client() {
        return {};
      }
    }
    const descriptor = Object.getOwnPropertyDescriptor(Config.prototype, 'client')!;
    Traced(Config.prototype, 'client', descriptor);
    // As under standard decorators, which see nothing of the class.
    Object.defineProperty(Config.prototype, 'client', descriptor);
    decorator(Config.prototype, 'client', descriptor);
    const { warnings, logger } = collectWarnings();
    new AnnotationContext(Config, { logger });
    return warnings;
  };
  for (const bare of [Bean, Autowired])
    expect(warningsWith(bare)).toEqual([expect.stringMatching(/^HIDDEN_PARAMETERS: .*client\(\)/)]);
  for (const listed of [Bean({ inject: [] }), Autowired([])]) expect(warningsWith(listed)).toEqual([]);
});

test('a setter that takes a primitive is no Aware callback', () => {
  class Stage {
    seen: unknown[] = [];
    @Value('${stage:dev}') setEnvironment(name: string) {
      this.seen.push(name);
    }
    @Traced setMessageSource(file: string) {
      this.seen.push(file);
    }
    setResourceLoader(name: unknown) {
      this.seen.push(name);
    }
    @Traced setBeanName(name: string) {
      this.seen.push(name);
    }
  }
  const context = new AnnotationContext();
  context.registerBean(Stage, { properties: { resourceLoader: value('plain') } });
  context.refresh();
  expect(context.getBean(Stage).seen).toEqual(['dev', 'plain', 'stage']);
});
