const { median, timed } = require('./clock');

const KEPT = 16;
const BATCH_MS = 10;
const WARM_UP_MS = 200;
/** A slow contender gets longer, to make enough calls for the compiler to optimise it. */
const SLOW = { callsInWarmUp: 5000, extraMs: 600 };
const MEASURED_MS = 250;

/** Every result goes here and is checked afterwards, so the compiler can drop neither a call nor an allocation. */
const kept = new Array(KEPT).fill(null);

function repeat(operation, count) {
  for (let i = 0; i < count; i++) kept[i % KEPT] = operation(i % KEPT);
}

async function repeatAwaiting(operation, count) {
  for (let i = 0; i < count; i++) kept[i % KEPT] = await operation(i % KEPT);
}

/** Times `operation(0…15)` when hot. Gives the median batch's nanoseconds per call, and the last 16 results. */
async function hotLoop(operation) {
  const first = operation(0);
  const loop = first instanceof Promise ? repeatAwaiting : repeat;
  await first;

  let count = KEPT;
  let calls = 0;
  async function batchesFor(duration) {
    const perCall = [];
    for (let spent = 0; spent < duration;) {
      const [time] = await timed(() => loop(operation, count));
      spent += time;
      calls += count;
      perCall.push((time * 1e6) / count);
      if (time < BATCH_MS) count *= 2;
      // As in a server, the event loop turns, which lets go of weakly held objects.
      await new Promise(setImmediate);
    }
    return perCall;
  }
  await batchesFor(WARM_UP_MS);
  if (calls < SLOW.callsInWarmUp) await batchesFor(SLOW.extraMs);
  return [median(await batchesFor(MEASURED_MS)), kept];
}

module.exports = { KEPT, hotLoop };
