import { EventEmitter } from 'node:events';
import { Component } from 'haricot';
import { PriceList } from './PriceList';

@Component
export class Till {
  constructor(
    private readonly prices: PriceList,
    private readonly sales: EventEmitter,
  ) {}

  sell(item: string): void {
    this.sales.emit('sale', item, this.prices.priceOf(item));
  }
}
