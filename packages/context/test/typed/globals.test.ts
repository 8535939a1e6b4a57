import { AnnotationContext, Bean, Component, EnableTypeInjection } from 'haricot';
import { problemsOf } from '../support/helpers';

interface Rule {
  allows(): boolean;
}

@EnableTypeInjection
class Globals {
  @Bean shutdown(): AbortSignal {
    return new AbortController().signal;
  }
  @Bean started(): Date {
    return new Date(0);
  }
  @Bean prices(): Map<string, number> {
    return new Map();
  }
}

@Component
class Targets {
  constructor(readonly all: EventTarget[]) {}
}

test('a global that may extend the global in a list is a doubt, which its written type settles', () => {
  @EnableTypeInjection
  class Written {
    @Bean shutdown(): AbortSignal & EventTarget {
      return new AbortController().signal;
    }
  }
  const { message } = problemsOf([Globals, Targets])[0]!;
  expect(message).toMatch(/shutdown\(\): the supertypes of the global AbortSignal are not read/);
  expect(message).not.toMatch(/started|prices/);
  expect(new AnnotationContext([Written, Targets]).getBean(Targets).all).toHaveLength(1);
});

test('a global that does not exist at run time is a doubt too', () => {
  @EnableTypeInjection
  class Ids {
    @Bean *ids(): Generator<string> {
      yield 'a';
    }
  }
  @Component
  class Reader {
    constructor(readonly all: Iterator<string>[]) {}
  }
  expect(problemsOf([Ids, Reader])[0]!.message).toContain('the global Generator are not read');
});

test('globals are no doubt for a declared type, or for a global that they do not extend', () => {
  @Component
  class Failure extends TypeError {}
  @Component
  class Asker {
    constructor(
      readonly rules: Rule[],
      readonly sets: Set<string>[],
      readonly home?: URL,
    ) {}
  }
  const asker = new AnnotationContext([Globals, Failure, Asker]).getBean(Asker);
  expect({ ...asker }).toEqual({ rules: [], sets: [], home: undefined });
});
