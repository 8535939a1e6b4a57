import { Autowired, Component, EventListener } from 'haricot';
import type { Logger } from 'pino';
import { LOG } from '../log';
import { OrderPlaced } from './order-placed';

/** Hears of each order, though the checkout knows nothing of it. */
@Component
export class Warehouse {
  constructor(@Autowired(LOG) private readonly log: Logger) {}

  @EventListener(OrderPlaced)
  pack({ order }: OrderPlaced): void {
    this.log.info({ order: order.id, skus: order.items.map((item) => item.sku) }, 'Packing');
  }
}
