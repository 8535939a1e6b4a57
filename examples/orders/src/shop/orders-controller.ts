import type { FastifyReply, FastifyRequest } from 'fastify';
import { Lazy, MessageSource } from 'haricot';
import { RestController, Route } from '../web/annotations';
import { Caller } from '../web/caller';
import { Checkout } from './checkout';
import { OrderRepository, type Order } from './order-repository';

@RestController({ path: '/orders' })
export class OrdersController {
  constructor(
    @Lazy private readonly caller: Caller,
    private readonly checkout: Checkout,
    private readonly orders: OrderRepository,
    private readonly messages: MessageSource,
  ) {}

  @Route({ method: 'GET' })
  list(): Promise<Order[]> {
    return this.orders.findByCustomer(this.caller.name);
  }

  @Route({ method: 'POST' })
  async place(_request: FastifyRequest, reply: FastifyReply): Promise<{ order: Order; message: string }> {
    const order = await this.checkout.placeOrder();
    const { name, locale } = this.caller;
    reply.code(201);
    return {
      order,
      message: this.messages.getMessage('order.placed', [name, order.cents / 100], { locale }),
    };
  }
}
