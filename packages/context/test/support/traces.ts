import {
  all,
  AnnotationContext,
  Autowired,
  EnableTypeInjection,
  mapOf,
  PostConstruct,
  type AbstractClass,
  DisposableBean,
  type Class,
  type ContextOptions,
  type RegisterBeanOptions,
} from 'haricot';
import recorded from '../fixtures/spring/lifecycle.json';

const SPRING_NAMES = {
  NO_SUCH_BEAN: 'NoSuchBeanDefinitionException',
  AMBIGUOUS_BEAN: 'NoUniqueBeanDefinitionException',
  CIRCULAR_DEPENDENCY: 'BeanCurrentlyInCreationException',
  ILLEGAL_STATE: 'IllegalStateException',
  WRONG_TYPE: 'BeanIsNotAFactoryException',
};

export class IllegalStateException extends Error {}

/** What Spring would call the innermost cause. */
export function springName(error): string {
  if (error.code === 'WIRING') return springName(error.problems[0]);
  if (error.cause instanceof IllegalStateException) return 'IllegalStateException';
  return SPRING_NAMES[error.code] ?? `${error.code}: ${error.message}`;
}

@EnableTypeInjection
class Typed {}

/** Writes down what happens in the words of the recorded traces. */
export class Trace {
  events: string[] = [];
  context: AnnotationContext;

  constructor(readonly hasTypes: boolean) {
    this.useContext();
  }

  useContext(options: ContextOptions = {}) {
    this.context = new AnnotationContext(options);
    if (this.hasTypes) this.context.register(Typed);
  }

  log = (event: string) => void this.events.push(event);

  /** A bean that logs its construction, init and destruction. */
  tracked(name: string, options: RegisterBeanOptions & { failsIn?: 'init' | 'destroy' } = {}) {
    const { log } = this;
    const { failsIn, ...rest } = options;
    const step = (stage: string) => {
      log(`${stage} ${name}`);
      if (stage === failsIn) throw new IllegalStateException();
    };
    class Tracked {
      constructor() {
        step('new');
      }
      afterPropertiesSet() {
        step('init');
      }
      destroy() {
        step('destroy');
      }
      toString() {
        return name;
      }
    }
    this.add(name, Tracked, { provides: [DisposableBean], ...rest });
  }

  listener(name: string, context = this.context) {
    const { log } = this;
    context.registerBean(
      class {
        onApplicationEvent(event: object) {
          log(`${name} hears ${event.constructor.name}`);
        }
      },
      { name },
    );
  }

  /** A bean that logs the list and the map of a type that it is given. */
  collector(type: AbstractClass) {
    const { log } = this;
    class Collector {
      @Autowired(all(type)) list: unknown[];
      @Autowired(mapOf(type)) map: Map<string, unknown>;
      @PostConstruct init() {
        log(`list ${list(this.list)}`);
        log(`map keys ${list(this.map.keys())}`);
      }
    }
    this.add('collector', Collector);
  }

  add(name: string, type: Class, options: RegisterBeanOptions = {}) {
    this.context.registerBean(type, { name, ...options });
  }

  act(name: string, action: () => unknown) {
    this.log(`> ${name}`);
    try {
      return action();
    } catch (error) {
      this.log(`throws ${springName(error)}`);
    }
  }

  refresh() {
    this.act('refresh', () => this.context.refresh());
  }

  async close() {
    await this.act('close', () => this.context.close());
  }

  query(text: string, ask: () => unknown) {
    try {
      const answer = ask();
      this.log(`> ${text} = ${Array.isArray(answer) ? list(answer) : String(answer)}`);
    } catch (error) {
      this.log(`> ${text} throws ${springName(error)}`);
    }
  }

  getBean(name: string) {
    this.query(`getBean(${name})`, () => this.context.getBean(name));
  }
}

export const list = (items: Iterable<unknown>) => `[${[...items].join(', ')}]`;

export type Scenario = (trace: Trace) => unknown;
/** How our trace differs from Spring's, on purpose. */
export type Difference = [why: string, adjust: (events: string[]) => string[]];

export const without =
  (...dropped: string[]) =>
  (events: string[]) => {
    expect(events).toEqual(expect.arrayContaining(dropped));
    return events.filter((event) => !dropped.includes(event));
  };

/** One test for each recorded case of the groups. A case with no scenario fails. */
export function testTraces(
  groups: string,
  scenarios: Record<string, Scenario>,
  differences: Record<string, Difference> = {},
  { hasTypes = false } = {},
) {
  for (const { id, events } of recorded.cases.filter(({ id }) => groups.includes(id[0]!))) {
    const [why, adjust] = differences[id] ?? [];
    test(why ? `${id}, but ${why}` : id, async () => {
      const trace = new Trace(hasTypes);
      await scenarios[id]!(trace);
      expect(trace.events).toEqual(adjust ? adjust(events) : events);
    });
  }
}
