import { Profile, Service } from 'haricot';
import type { PaymentGateway } from './payment-gateway';

/** Lets the service run with no payment provider. */
@Service
@Profile('dev')
export class FreeGateway implements PaymentGateway {
  async charge(): Promise<boolean> {
    return true;
  }
}
