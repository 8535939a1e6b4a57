import { ApplicationEventPublisher, Lazy, Service } from 'haricot';
import type { PaymentGateway } from '../payments/payment-gateway';
import { Timed } from '../timing/timed';
import { Caller } from '../web/caller';
import { HttpError } from '../web/http-error';
import { Cart } from './cart';
import { OrderPlaced } from './order-placed';
import { OrderRepository, type Order } from './order-repository';

/** A singleton. At each use, its two proxies lead to the current request's caller and session's cart. */
@Service
@Timed
export class Checkout {
  constructor(
    @Lazy private readonly caller: Caller,
    @Lazy private readonly cart: Cart,
    private readonly payments: PaymentGateway,
    private readonly orders: OrderRepository,
    private readonly events: ApplicationEventPublisher,
  ) {}

  async placeOrder(): Promise<Order> {
    const order = await this.cart.checkOut(async (items) => {
      const cents = items.reduce((sum, item) => sum + item.cents, 0);
      if (!(await this.payments.charge(this.caller.name, cents)))
        throw new HttpError(402, 'payment.declined');
      return this.orders.add({ customer: this.caller.name, items, cents });
    });
    this.events.publishEvent(new OrderPlaced(order));
    return order;
  }
}
