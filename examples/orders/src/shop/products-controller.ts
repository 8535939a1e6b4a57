import { RestController, Route } from '../web/annotations';
import { ProductRepository, type Product } from './product-repository';

@RestController({ path: '/products' })
export class ProductsController {
  constructor(private readonly products: ProductRepository) {}

  @Route({ method: 'GET' })
  list(): Promise<Product[]> {
    return this.products.findAll();
  }
}
