export class PriceList {
  taxRate = 0;

  constructor(private readonly prices: Map<string, number>) {}

  priceOf(item: string): number {
    const net = this.prices.get(item);
    if (net === undefined) throw new Error(`We do not sell ${item}.`);
    return net * (1 + this.taxRate);
  }
}
