import { Component, EventListener } from 'haricot';
import type { Logger } from 'pino';
import { OrderPlaced } from './order-placed';

/** Hears of each order, though the checkout knows nothing of it. */
@Component
export class Warehouse {
  constructor(private readonly log: Logger) {}

  @EventListener(OrderPlaced)
  pack({ order }: OrderPlaced): void {
    this.log.info({ order: order.id, skus: order.items.map((item) => item.sku) }, 'Packing');
  }
}
