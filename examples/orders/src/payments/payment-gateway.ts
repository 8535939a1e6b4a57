/** An abstract class, not an interface, so that it can be injected by type. */
export abstract class PaymentGateway {
  /** Whether the customer has paid. */
  abstract charge(customer: string, cents: number): Promise<boolean>;
}
