// A target holds when Haricot's median is within `limit` times that of `against`: a row, or 'best peer'.
// Without `against`, Haricot has only to finish with the right result.

/** At ten times the size, n log n costs about 1.3 times as much for each bean, and n² ten times. */
const LINEAR = 1.5;

const within = (limit, caseId, against, metric = 'time') => ({ caseId, metric, limit, against });

const finishes = (caseId) => ({ caseId, metric: 'time' });

/** For cases named `<prefix>-<size>`. */
function growsLinearly(prefix, sizes, metrics = ['time', 'heap']) {
  return sizes.slice(1).flatMap((size, i) => {
    const smaller = { caseId: `${prefix}-${sizes[i]}`, contenderId: 'haricot' };
    return metrics.map((metric) => within((LINEAR * size) / sizes[i], `${prefix}-${size}`, smaller, metric));
  });
}

const HAND = { contenderId: 'hand' };
const BEST_PEER = 'best peer';

module.exports = { HAND, BEST_PEER, within, finishes, growsLinearly };
