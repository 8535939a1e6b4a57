import { RestController, Route } from '../web/annotations';
import { Timings, type Timing } from './timings';

@RestController({ path: '/timings' })
export class TimingsController {
  constructor(private readonly timings: Timings) {}

  @Route({ method: 'GET' })
  list(): Record<string, Timing> {
    return this.timings.totals();
  }
}
