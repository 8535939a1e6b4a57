/**
 * A scenario is one table of the report.
 *
 * - `title`, `about`, `units` (by metric), and its defaults for `rounds` and for a worker's `timeout`, in seconds.
 * - `cases`: each has an `id`, the `app` to generate, and perhaps `only` some contenders.
 * - `measure(job)`: runs in a worker, checks the result, and gives a figure for each metric. A case may have its own.
 * - `baseline(caseId, contenderId)`: the row that a row's ratios refer to, if not the hand-written one.
 * - `isOptional`: it takes minutes, and so runs only when it is named.
 * - `targets`: see targets.js.
 */
module.exports = {
  lookup: require('./lookup'),
  prototype: require('./prototype').plain,
  hooks: require('./prototype').hooks,
  request: require('./request'),
  boot: require('./boot').boot,
  contexts: require('./boot').contexts,
  scan: require('./scan').scan,
  'scan-small': require('./scan').small,
  typed: require('./typed').typed,
  'typed-contexts': require('./typed').contexts,
  rescan: require('./scan').rescan,
  import: require('./import'),
  async: require('./async'),
  depth: require('./chain').depth,
  chain: require('./chain').chain,
  scale: require('./scale'),
  'scale-scan': require('./scan').scale,
  'scale-typed': require('./typed').scale,
};
