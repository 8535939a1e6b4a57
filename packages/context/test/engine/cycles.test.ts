import fc from 'fast-check';
import { AnnotationContext } from 'haricot';
import { after, delay } from '../support/delays';

const SEED = 20_260_101;

test('any cycles of singletons resolve in any order, if each has a field among its edges', async () => {
  const member = fc.record({
    args: fc.array(fc.nat(), { maxLength: 2 }),
    fields: fc.array(fc.nat(), { maxLength: 2 }),
    init: delay,
    rank: fc.nat(),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(member, { minLength: 1, maxLength: 8 }), async (specs) => {
      const context = new AnnotationContext();
      const inits: number[] = [];
      const plans = specs.map((spec, index) => ({
        ...spec,
        index,
        args: index === 0 ? [] : spec.args.map((pick) => `b${pick % index}`),
        fields: spec.fields.map((pick) => `b${pick % specs.length}`),
      }));
      for (const { index, args, fields, init } of plans.toSorted((a, b) => a.rank - b.rank)) {
        const ready = () => inits.push(index);
        context.registerBeanDefinition(`b${index}`, {
          factory: (...given: unknown[]) => ({
            given,
            init: () => (init === undefined ? ready() : after(init, ready)),
          }),
          inject: args,
          properties: Object.fromEntries(fields.map((name) => [name, name])),
          initMethod: 'init',
        });
      }
      await context.refreshAsync();
      expect(inits.sort()).toEqual([...specs.keys()]);
      for (const { index, args, fields } of plans) {
        const made = context.getBean<{ given: unknown[] }>(`b${index}`);
        [...made.given, ...fields.map((name) => made[name])].forEach((got, place) =>
          expect(got).toBe(context.getBean([...args, ...fields][place]!)),
        );
      }
    }),
    { seed: SEED, numRuns: 300 },
  );
});
