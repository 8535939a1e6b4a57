/**
 * A contender says how its users write a class, and how they start a container.
 *
 * - `label`, `usage`: for the report. `cannot` gives the reason for each scenario that it sits out.
 * - `scenarios`: the only ones that it enters, if it is not built for all.
 * - `limits`: error texts that mean a graph is too deep for it, each with the words for the report.
 * - `packages`: what an application imports. Decorators come from the last.
 * - `decorators(bean)`, `hooks`, `statics(bean)`: what goes on a class, on a hook method, and inside a class.
 * - `start(beans, folder)`: creates every singleton, and gives `{ get(key), request(work) }`.
 *   `startAsync` is for beans with an `init` hook.
 *   `startAnother`, if it differs, is for a further container, and `preload(folder)` loads code before the clock starts.
 * - `keyOf(bean)`: what `get` takes, if not the class.
 * - `resolvesAsync`: `getFresh`, and the look-ups of a request, give promises.
 */
module.exports = {
  hand: require('./hand'),
  haricot: require('./haricot'),
  inversify: require('./inversify')({ jitless: true }),
  'inversify-jit': require('./inversify')({ jitless: false }),
  tsyringe: require('./tsyringe'),
  awilix: require('./awilix'),
  'typed-inject': require('./typed-inject'),
  nest: require('./nest'),
  loopback: require('./loopback'),
};
