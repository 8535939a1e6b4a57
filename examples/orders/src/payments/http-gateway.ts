import { Profile, Service, Value } from 'haricot';
import type { PaymentGateway } from './payment-gateway';

@Service
@Profile('prod')
export class HttpGateway implements PaymentGateway {
  constructor(
    @Value('${payments.url}') private readonly url: URL,
    @Value('${payments.timeout-ms:20000}') private readonly timeoutMs: number,
  ) {}

  async charge(customer: string, cents: number): Promise<boolean> {
    const response = await fetch(this.url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ customer, cents }),
      signal: AbortSignal.timeout(this.timeoutMs),
    });
    await response.body?.cancel();
    if (response.status === 402) return false;
    if (!response.ok) throw new Error(`The payment provider answered ${response.status}.`);
    return true;
  }
}
