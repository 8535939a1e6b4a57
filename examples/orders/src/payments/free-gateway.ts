import { Profile, Service } from 'haricot';
import { PaymentGateway } from './payment-gateway';

/** Lets the service run with no payment provider. */
@Service
@Profile('dev')
export class FreeGateway extends PaymentGateway {
  async charge(): Promise<boolean> {
    return true;
  }
}
