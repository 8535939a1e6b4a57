import assert from 'node:assert/strict';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { it } from 'node:test';
import { listen } from './support/listen';
import { PaymentProvider } from './support/payment-provider';
import { Service } from './support/service';
import { Visitor } from './support/visitor';

it('finishes a request in flight on SIGTERM, and has its order after a restart', async (t) => {
  const provider = new PaymentProvider();
  const folder = await mkdtemp(join(tmpdir(), 'orders-'));
  const env = { ...(await provider.start()), DATABASE_LOCATION: folder };
  let service = new Service(env);
  t.after(async () => {
    provider.close();
    await service.kill('SIGKILL');
    await rm(folder, { recursive: true });
  });

  const ada = new Visitor(await service.url(), { 'x-user': 'Ada' });
  await ada.add('haricot');
  const answer = ada.order();
  await provider.holding(1);
  const exit = service.kill('SIGTERM');
  await service.logged({ msg: 'Stopping' });
  provider.answerAll(200);

  const { status, headers, body } = await answer;
  assert.equal(status, 201);
  assert.equal(headers.get('connection'), 'close');
  assert.deepEqual(await exit, { code: 143, stderr: '' });

  service = new Service(env);
  assert.deepEqual((await service.logged({ msg: 'Database ready' })).applied, []);
  const orders = await new Visitor(await service.url(), { 'x-user': 'Ada' }).send('GET', '/orders');
  assert.deepEqual(orders.body, [body.order]);
});

it('rolls back and exits by itself when the port is in use', async (t) => {
  const occupant = createServer();
  const service = new Service({ SERVER_PORT: String(await listen(occupant)) });
  t.after(async () => {
    occupant.close();
    await service.kill('SIGKILL');
  });

  await service.logged({ msg: 'Database ready' });
  // With no rollback, the session store's timer would keep the process alive.
  const { code, stderr } = await service.exit;
  assert.equal(code, 1);
  assert.match(stderr, /EADDRINUSE/);
});

it('reports every bad setting at once, before it opens the database', async (t) => {
  const service = new Service({
    HARICOT_PROFILES_ACTIVE: 'prod',
    SERVER_PORT: '70000',
    SESSIONS_LIMIT: 'many',
  });
  t.after(() => service.kill('SIGKILL'));

  const { code, stderr } = await service.exit;
  assert.equal(code, 1);
  for (const text of ['3 problems', 'server.port', 'sessions.limit', 'payments.url']) {
    assert(stderr.includes(text), `"${text}" is missing from:\n${stderr}`);
  }
  assert.deepEqual(service.log, []);
});
