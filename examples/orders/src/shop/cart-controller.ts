import type { FastifyRequest } from 'fastify';
import { Lazy } from 'haricot';
import { z } from 'zod';
import { RestController, Route } from '../web/annotations';
import { HttpError } from '../web/http-error';
import { Cart } from './cart';
import { ProductRepository, type Product } from './product-repository';

const newItem = z.object({ sku: z.string().regex(/^[\w-]{1,40}$/) });

@RestController({ path: '/cart' })
export class CartController {
  constructor(
    @Lazy private readonly cart: Cart,
    private readonly products: ProductRepository,
  ) {}

  @Route({ method: 'GET' })
  list(): Product[] {
    return this.cart.items;
  }

  @Route({ method: 'POST', path: '/items' })
  async add(request: FastifyRequest): Promise<Product[]> {
    const { sku } = newItem.parse(request.body);
    const product = await this.products.find(sku);
    if (!product) throw new HttpError(404, 'product.unknown', [sku]);
    this.cart.add(product);
    return this.cart.items;
  }
}
