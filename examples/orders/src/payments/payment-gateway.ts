export interface PaymentGateway {
  /** Whether the customer has paid. */
  charge(customer: string, cents: number): Promise<boolean>;
}
