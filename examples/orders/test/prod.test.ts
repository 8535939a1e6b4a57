import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { PaymentProvider } from './support/payment-provider';
import { Service } from './support/service';
import { Visitor } from './support/visitor';

describe('with the prod profile', () => {
  const provider = new PaymentProvider();
  let service: Service;
  let url: string;

  before(async () => {
    service = new Service(await provider.start());
    url = await service.url();
  });
  after(async () => {
    provider.close();
    await service.kill('SIGKILL');
  });

  it("never shows concurrent callers each other's request bean", async () => {
    const names = Array.from({ length: 20 }, (_, index) => `caller-${index}`);
    const answers = names.map(async (name) => {
      const visitor = new Visitor(url, { 'x-user': name });
      await visitor.add('haricot');
      const { body } = await visitor.order();
      return [body.order.customer, body.message];
    });
    // All twenty requests are open now, and each reads its caller again once it has paid.
    await provider.holding(names.length);
    provider.answerAll(200);

    assert.deepEqual(
      await Promise.all(answers),
      names.map((name) => [name, `Thank you, ${name}. Your order comes to €2.50.`]),
    );
  });

  it('charges once for a double click, and keeps the cart if the payment fails', async () => {
    const ada = new Visitor(url, { 'x-user': 'Ada' });
    await ada.add('lentil');
    const first = ada.order();
    await provider.holding(1);
    assert.equal((await ada.order()).body.code, 'cart.empty');

    provider.answerAll(503);
    assert.deepEqual((await first).body, {
      code: 'server.error',
      message: 'Something went wrong on our side.',
    });
    assert.deepEqual((await ada.send('GET', '/cart')).body, [{ sku: 'lentil', cents: 180 }]);
  });

  it('marks the session cookie as secure', async () => {
    const { headers } = await new Visitor(url).send('GET', '/cart');
    assert.match(headers.get('set-cookie') ?? '', /; Secure/);
  });
});
