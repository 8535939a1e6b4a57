import assert from 'node:assert/strict';
import { it } from 'node:test';
import { AnnotationContext } from 'haricot';
import { pino } from 'pino';
import { App } from '../src/app';
import { FreeGateway } from '../src/payments/free-gateway';
import type { PaymentGateway } from '../src/payments/payment-gateway';
import { HttpServer } from '../src/web/http-server';
import { Visitor } from './support/visitor';

it('stores no order when a swapped-in gateway declines', async (t) => {
  const charge = t.mock.fn<PaymentGateway['charge']>(async () => false);
  const context = await AnnotationContext.create(App, {
    profiles: 'dev',
    properties: { server: { host: '127.0.0.1', port: 0 } },
    overrides: [
      [FreeGateway, { charge }],
      ['log', pino({ enabled: false })],
    ],
  });
  t.after(() => context.close());

  const ada = new Visitor(context.getBean(HttpServer).url, { 'x-user': 'Ada' });
  await ada.add('chickpea');

  assert.equal((await ada.order()).status, 402);
  assert.deepEqual(charge.mock.calls[0]?.arguments, ['Ada', 320]);
  assert.deepEqual((await ada.send('GET', '/orders')).body, []);
});
