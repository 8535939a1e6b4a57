import fc from 'fast-check';
import { runScript } from '../../../../test-support/processes';
import {
  AnnotationContext,
  ApplicationEventPublisher,
  Bean,
  Component,
  Configuration,
  EventListener,
  PostConstruct,
  Scope,
} from 'haricot';
import { tick } from '../support/helpers';

const bean = fc.record({
  scope: fc.constantFrom('prototype', 'prototype', 'request', 'singleton'),
  args: fc.array(fc.nat(), { maxLength: 3 }),
  fields: fc.array(fc.nat(), { maxLength: 2 }),
  lookups: fc.array(fc.nat(), { minLength: 1, maxLength: 2 }),
  extra: fc.constantFrom('none', 'none', 'none', 'hook', 'factory', 'dispose', 'value', 'list', 'lookup'),
});
const graph = fc.record({
  beans: fc.array(bean, { minLength: 1, maxLength: 7 }),
  alsoAsked: fc.nat(),
  hasProcessor: fc.integer({ min: 0, max: 3 }).map((n) => n === 0),
  trouble: fc.record({ pick: fc.nat(), stage: fc.constantFrom('new', 'set', 'hook', 'promise') }),
});

/** Asks for each graph's last bean and one other until they are hot, then with a failure, then again. */
const SCRIPT = `
let compilations = 0;
globalThis.Function = new Proxy(Function, { construct: (target, args) => { const made = new target(...args); compilations++; return made; } });

async function observe({ beans, alsoAsked, hasProcessor, trouble }) {
  const log = [];
  let isArmed = false;
  const context = new h.AnnotationContext({ logger: { warn: (message) => log.push(message) } });
  const name = (index) => 'b"]; throw 1; //' + index;
  beans.forEach(({ scope, args, fields, lookups, extra }, index) => {
    const step = (stage) => {
      log.push(stage + ' ' + index);
      if (!isArmed || trouble.pick % beans.length !== index) return;
      if (trouble.stage === stage) throw new Error('trouble in ' + stage);
      if (trouble.stage === 'promise' && stage === 'hook') return Promise.resolve();
    };
    const pick = (picks) => (index === 0 || scope === 'singleton' ? [] : picks.map((each) => name(each % index)));
    class Subject {
      constructor(...given) {
        step('new');
        Object.assign(this, { index, given }, extra === 'lookup' && { found: pick(lookups).map((each) => context.getBean(each)) });
      }
      set watched(value) { step('set'); this.set = value; }
      hook() { return step('hook'); }
    }
    if (extra === 'dispose') Subject.prototype[Symbol.dispose] = () => log.push('dispose ' + index);
    context.registerBeanDefinition(name(index), {
      type: Subject,
      scope,
      factory: extra === 'factory' ? (...given) => new Subject(...given) : undefined,
      inject: [...pick(args), ...(extra === 'value' ? [h.value('7', Number)] : extra === 'list' ? [h.value('1,2', [Number])] : [])],
      properties: Object.fromEntries(pick(fields).map((target, place) => [place === 0 ? 'watched' : "a'field", target])),
      initMethod: extra === 'hook' ? 'hook' : undefined,
    });
  });
  if (hasProcessor) context.getBeanFactory().addBeanPostProcessor({ postProcessAfterInitialization: (bean) => ({ wraps: bean }) });
  context.refresh();

  const asked = [beans.length - 1, alsoAsked % beans.length, beans.length - 1];
  const ask = () => {
    const seen = new Map();
    const byIdentity = (_, value) => (typeof value !== 'object' ? value : (seen.get(value) ?? (seen.set(value, '#' + seen.size), value)));
    try {
      return JSON.stringify(asked.map((index) => context.getBean(name(index))), byIdentity);
    } catch (error) {
      return [error.code, error.message, error.cause?.message];
    }
  };
  for (let round = 0; round < 40; round++) context.runInRequestScope(ask);
  log.length = 0;
  const results = [];
  for (isArmed of [false, true, false]) results.push(await context.runInRequestScope(async () => ask()));
  results.push(ask());
  await context.close();
  return { results: [...results, ask()[0]], log };
}

(async () => {
  for (const graph of GRAPHS) console.log(JSON.stringify(await observe(graph)));
  console.log(compilations);
})();`;

test('compiled factories give the same objects and the same errors as the ordinary path', async () => {
  const graphs = [7, 1_009, 20_260_101].flatMap((seed) => fc.sample(graph, { seed, numRuns: 100 }));
  const script = `const GRAPHS = ${JSON.stringify(graphs)};${SCRIPT}`;
  const [compiled, ordinary] = await Promise.all([
    runScript(script),
    runScript(script, ['--disallow-code-generation-from-strings']),
  ]);
  expect([compiled.stderr, ordinary.stderr]).toEqual(['', '']);
  expect(Number(compiled.lines.pop())).toBeGreaterThan(200);
  expect(ordinary.lines.pop()).toBe('0');
  expect(compiled.lines).toEqual(ordinary.lines);
  for (const outcome of [
    'trouble in new',
    'trouble in set',
    'trouble in hook',
    'ASYNC_REQUIRED',
    'no request is open',
  ]) {
    expect(compiled.lines.join()).toContain(outcome);
  }
});

test('a hot request bean is made once, though a listener to its constructor needs it', async () => {
  class Opened {}
  let sessions: unknown[];
  let heard: unknown[];
  @Scope('request')
  class Session {
    constructor(events: ApplicationEventPublisher) {
      sessions.push(this);
      events.publishEvent(new Opened());
    }
  }
  @Component
  @Scope('request')
  class Audit {
    constructor(readonly session: Session) {}
    @EventListener(Opened) hear() {
      heard.push(this.session);
    }
  }
  const context = new AnnotationContext([Session, Audit]);
  for (let request = 0; request < 100; request++) {
    [sessions, heard] = [[], []];
    const session = await context.runInRequestScope(async () => {
      const made = context.getBean(Session);
      await tick();
      return made;
    });
    expect([sessions, heard].map((seen) => seen.map((each) => each === session))).toEqual([[true], [true]]);
  }
});

test('compiled code sees a @Bean method or a hook that is replaced later', () => {
  class Ticket {
    stamps: string[] = [];
    @PostConstruct stamp() {
      this.stamps.push('usual');
    }
  }
  @Configuration
  class Office {
    @Bean @Scope('prototype') ticket(): Ticket {
      return new Ticket();
    }
  }
  const context = new AnnotationContext(Office);
  for (let count = 0; count < 40; count++) expect(context.getBean(Ticket).stamps).toEqual(['usual']);
  Office.prototype.ticket = () => Object.assign(new Ticket(), { stamps: ['forged'] });
  Ticket.prototype.stamp = function () {
    this.stamps.push('special');
  };
  expect(context.getBean(Ticket).stamps).toEqual(['forged', 'special']);
});

test('what was learnt of a class gives way to an annotation that it gets later', () => {
  @Component
  class Counter {}
  const first = new AnnotationContext(Counter);
  Scope('prototype')(Counter);
  const second = new AnnotationContext(Counter);
  expect(first.getBean(Counter)).toBe(first.getBean(Counter));
  expect(second.getBean(Counter)).not.toBe(second.getBean(Counter));
});
