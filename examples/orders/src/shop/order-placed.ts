import type { Order } from './order-repository';

export class OrderPlaced {
  constructor(readonly order: Order) {}
}
