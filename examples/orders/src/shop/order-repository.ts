import { PGlite } from '@electric-sql/pglite';
import { Repository } from 'haricot';
import { Timed } from '../timing/timed';
import type { Product } from './product-repository';

export interface Order {
  id: number;
  customer: string;
  items: readonly Product[];
  cents: number;
}

@Repository
@Timed
export class OrderRepository {
  constructor(private readonly database: PGlite) {}

  async add({ customer, items, cents }: Omit<Order, 'id'>): Promise<Order> {
    const { rows } = await this.database.query<Order>(
      'insert into orders (customer, items, cents) values ($1, $2, $3) returning *',
      [customer, items, cents],
    );
    return rows[0]!;
  }

  async findByCustomer(customer: string): Promise<Order[]> {
    const { rows } = await this.database.query<Order>(
      'select * from orders where customer = $1 order by id',
      [customer],
    );
    return rows;
  }
}
