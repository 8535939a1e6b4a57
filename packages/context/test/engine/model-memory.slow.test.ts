// The apps of model.test.ts under WeakRefs: once a request or a context has closed, nothing of it is reachable.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { tick } from '../support/helpers';
import { show, type App } from './model/app';
import { Builder } from './model/builder';
import { countCompilations, forbidCodeGeneration } from './model/code-generation';
import { hotListenerApps, mixedApps, openRequestApps } from './model/generator';
import { Run } from './model/run';

const SEED = Number(process.env.MODEL_SEED ?? 1);
const RUNS = Number(process.env.MODEL_RUNS ?? 300);
const TIMEOUT = 180_000 + RUNS * 200;
/** A collection takes far longer than an app, so this many apps share each one. */
const BATCH = 50;

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');

/** The optimiser holds objects while it works in the background, so one collection does not prove a leak. */
async function leakingRuns(runs: Run[]): Promise<Run[]> {
  for (let attempt = 0; attempt < 5 && runs.length > 0; attempt++) {
    // A WeakRef keeps its object until the end of the turn in which it was read.
    await tick();
    collectGarbage();
    runs = runs.filter(({ memory }) => memory.leaks().length > 0);
  }
  return runs;
}

/** Takes the apps through their lives side by side. Their classes stay alive throughout, as a program's do. */
async function checkBatch(apps: App[]): Promise<number> {
  const runs = apps.map((app) => new Run(new Builder(app), app.startsAsync, new Set()));
  const lives = runs.map((run) => run.stages());
  for (;;) {
    let garbage: string | undefined;
    for (const [place, life] of lives.entries()) {
      const stage = await life.next().catch((cause) => {
        throw new Error(`Seed ${SEED}, this app departs from the model:\n${show(apps[place]!)}`, { cause });
      });
      garbage = stage.value;
    }
    if (!garbage) return runs.reduce((sum, { memory }) => sum + memory.expectedCount, 0);
    const leaking = await leakingRuns(runs);
    const [smallest] = leaking.sort((a, b) => show(a.app).length - show(b.app).length);
    if (!smallest) continue;
    const kept = [...new Set(smallest.memory.leaks())].slice(0, 5).join(', ');
    throw new Error(
      `Seed ${SEED}: ${leaking.length} of ${apps.length} apps keep ${garbage}. The smallest keeps ${kept}:\n${show(smallest.app)}`,
    );
  }
}

async function checkApps(): Promise<void> {
  const kinds = fc.oneof({ arbitrary: mixedApps, weight: 4 }, openRequestApps, hotListenerApps);
  const apps = fc.sample(kinds, { seed: SEED, numRuns: RUNS });
  let collected = 0;
  while (apps.length > 0) collected += await checkBatch(apps.splice(0, BATCH));
  expect(collected).toBeGreaterThan(RUNS * 10);
}

test(
  'random apps leave nothing behind, also once their look-ups are compiled',
  async () => {
    const compilations = countCompilations();
    await checkApps();
    expect(compilations()).toBeGreaterThan(RUNS / 10);
  },
  TIMEOUT,
);

test(
  'random apps leave nothing behind where code generation is forbidden',
  async () => {
    const refusals = forbidCodeGeneration();
    await checkApps();
    expect(refusals()).toBeGreaterThan(0);
  },
  TIMEOUT,
);
