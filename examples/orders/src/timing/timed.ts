import { createAnnotation } from 'haricot';

/** Times the calls of a bean's methods. `GET /timings` shows the totals. */
export const Timed = createAnnotation('Timed');
