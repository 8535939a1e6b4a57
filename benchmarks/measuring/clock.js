// No built-in module is loaded up here, since a contender's timed import would then get it for free.

const now = () => Number(process.hrtime.bigint()) / 1e6;

/** Gives `[milliseconds, result]`. */
async function timed(action) {
  const start = now();
  const result = await action();
  return [now() - start, result];
}

/** So that a worker needs no flag. It is unset again, because Node's code cache holds only for the default flags. */
function exposeCollector() {
  const { setFlagsFromString } = require('node:v8');
  setFlagsFromString('--expose-gc');
  const collector = require('node:vm').runInNewContext('gc');
  setFlagsFromString('--no-expose-gc');
  return collector;
}

let collect;
/** The heap in use after a full collection, in MiB. */
function retainedHeap() {
  collect ??= exposeCollector();
  collect();
  collect();
  return process.memoryUsage().heapUsed / 2 ** 20;
}

/** Gives `[{ time, heap }, result]`. */
async function timedAndWeighed(action) {
  const before = retainedHeap();
  const [time, result] = await timed(action);
  return [{ time, heap: retainedHeap() - before }, result];
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

module.exports = { timed, timedAndWeighed, median };
