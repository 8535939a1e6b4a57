import { PGlite } from '@electric-sql/pglite';
import { Repository } from 'haricot';
import { Timed } from '../timing/timed';

export interface Product {
  sku: string;
  cents: number;
}

@Repository
@Timed
export class ProductRepository {
  constructor(private readonly database: PGlite) {}

  async findAll(): Promise<Product[]> {
    const { rows } = await this.database.query<Product>('select sku, cents from products order by sku');
    return rows;
  }

  async find(sku: string): Promise<Product | undefined> {
    const { rows } = await this.database.query<Product>('select sku, cents from products where sku = $1', [
      sku,
    ]);
    return rows[0];
  }
}
