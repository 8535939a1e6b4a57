// Random apps, compared with a model of the manual's rules. The parts are in model/:
//   app                     an app and what is done with it, as plain data
//   generator, mixes        draw random apps; say how common each trait is
//   builder, bean-class     build an app's contexts; say what its beans do
//   keyed-classes           wires those beans by keys
//   typed-classes           wires them by the types that it writes into a TypeScript file
//   host, tenant-scope      what those classes call on; a custom scope
//   schedule, in-flight     say when a bean waits or fails; count those that are waiting
//   run                     starts an app, makes its requests and look-ups, and closes it
//   rules                   what follows from an app's shape, such as the errors to expect
//   checker, instance       hear what happens to each bean, and check identity, order and clean-up
//   event-checker           checks who hears each event
//   error-checker           checks errors and warnings
//   leak-checker            tells what outlives its owner, for model-memory.slow.test.ts
//   code-generation         counts or forbids the compiling of look-ups
// For a longer search: MODEL_RUNS=20000 MODEL_SEED=7 npx jest engine/model
import fc from 'fast-check';
import { show, type App } from './model/app';
import { Builder } from './model/builder';
import { countCompilations, forbidCodeGeneration } from './model/code-generation';
import { hotListenerApps, largeApps, mixedApps, openRequestApps, plainApps } from './model/generator';
import { keyedClasses } from './model/keyed-classes';
import { Run } from './model/run';
import { sourceOf, typedClasses } from './model/typed-classes';

const SEED = Number(process.env.MODEL_SEED ?? 1);
const RUNS = Number(process.env.MODEL_RUNS ?? 150);
const TIMEOUT = 60_000 + RUNS * 200;

/** Gives the kinds of outcome that it met. */
async function checkApps(apps: fc.Arbitrary<App>, count: number, declare = keyedClasses): Promise<string[]> {
  const outcomes = new Set<string>();
  const property = fc.asyncProperty(apps, async (app) => {
    const builder = new Builder(app, declare);
    await new Run(builder, app.startsAsync, outcomes).play();
    // The same classes again, started the other way: nothing of the first context may show.
    await new Run(builder, !app.startsAsync, outcomes).play();
  });
  const { failed, counterexample, errorInstance, numRuns } = await fc.check(property, {
    seed: SEED,
    numRuns: count,
  });
  if (failed) {
    const [app] = counterexample!;
    const source = declare === typedClasses ? `\n${sourceOf(app)}` : '';
    throw new Error(`Seed ${SEED}, app ${numRuns}, shrunk to:\n${show(app)}${source}`, {
      cause: errorInstance,
    });
  }
  return [...outcomes].sort();
}

test(
  'random apps keep to the model, also once their look-ups are compiled',
  async () => {
    const compilations = countCompilations();
    const outcomes = await checkApps(mixedApps, RUNS);
    expect(outcomes).toEqual([
      'ASYNC_REQUIRED',
      'CAPTIVE_DEPENDENCY',
      'CIRCULAR_DEPENDENCY',
      'ENDED',
      'NO_REQUEST',
      'PLANTED',
      'SHUTDOWN_FAILED',
      'closed with a request open',
      'looked up while draining',
      'started',
    ]);
    expect(compilations()).toBeGreaterThan(RUNS / 10);
  },
  TIMEOUT,
);

test(
  'random apps keep to the model where code generation is forbidden',
  async () => {
    const refusals = forbidCodeGeneration();
    await checkApps(mixedApps, Math.ceil(RUNS / 3));
    expect(refusals()).toBeGreaterThan(0);
  },
  TIMEOUT,
);

test(
  'random apps of plain singletons keep to the model',
  async () => {
    expect(await checkApps(plainApps, RUNS)).toEqual(
      expect.arrayContaining(['CIRCULAR_DEPENDENCY', 'PLANTED']),
    );
  },
  TIMEOUT,
);

test(
  'in large graphs with any failure, dependencies start first, and all that started is destroyed once, dependents first',
  async () => {
    expect(await checkApps(largeApps, RUNS * 3)).toEqual(
      expect.arrayContaining(['ASYNC_REQUIRED', 'PLANTED', 'SHUTDOWN_FAILED', 'started']),
    );
  },
  TIMEOUT,
);

test(
  'open requests go on while a server drains, and their beans hear events until they are destroyed',
  async () => {
    expect(await checkApps(openRequestApps, RUNS)).toContain('looked up while draining');
  },
  TIMEOUT,
);

test(
  'random apps of request beans that publish and listen keep to the model once they are compiled',
  async () => {
    const compilations = countCompilations();
    await checkApps(hotListenerApps, Math.ceil(RUNS / 2));
    expect(compilations()).toBeGreaterThan(RUNS / 4);
  },
  TIMEOUT,
);

describe('with injection by type', () => {
  test(
    'random apps keep to the model, also once their look-ups are compiled',
    async () => {
      const compilations = countCompilations();
      expect(await checkApps(mixedApps, Math.ceil(RUNS * 0.4), typedClasses)).toEqual(
        expect.arrayContaining(['ASYNC_REQUIRED', 'CIRCULAR_DEPENDENCY', 'NO_REQUEST', 'PLANTED', 'started']),
      );
      expect(compilations()).toBeGreaterThan(RUNS / 30);
    },
    // Each step of shrinking a failure compiles another file.
    TIMEOUT * 5,
  );

  test('the same apps cannot be wired with the annotation left out', async () => {
    const untyped: typeof typedClasses = (...args) => ({
      ...typedClasses(...args),
      configuration: undefined,
    });
    const play = async () => {
      for (const app of fc.sample(mixedApps, { seed: SEED, numRuns: 20 }))
        await new Run(new Builder(app, untyped), app.startsAsync, new Set()).play();
    };
    await expect(play()).rejects.toThrow('UNKNOWN_TYPE');
  });
});
