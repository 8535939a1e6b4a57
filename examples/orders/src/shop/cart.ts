import { Component, Scope } from 'haricot';
import { HttpError } from '../web/http-error';
import type { Product } from './product-repository';

/** With the limit on sessions, this bounds the memory that visitors can take. */
const MAX_ITEMS = 50;

@Component
@Scope('session')
export class Cart {
  readonly items: Product[] = [];

  add(product: Product): void {
    if (this.items.length >= MAX_ITEMS) throw new HttpError(409, 'cart.full', [MAX_ITEMS]);
    this.items.push(product);
  }

  /** Empties the cart before `buy` runs, so that a double click buys once. A failure puts the items back. */
  async checkOut<T>(buy: (items: readonly Product[]) => Promise<T>): Promise<T> {
    if (this.items.length === 0) throw new HttpError(409, 'cart.empty');
    const items = this.items.splice(0);
    try {
      return await buy(items);
    } catch (error) {
      this.items.unshift(...items);
      this.items.splice(MAX_ITEMS);
      throw error;
    }
  }
}
