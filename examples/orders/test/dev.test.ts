import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { Service } from './support/service';
import { Visitor } from './support/visitor';

describe('with the default profile', () => {
  let service: Service;
  let url: string;

  before(async () => {
    service = new Service({ HARICOT_CLASSPATH: 'test/fixtures', SESSIONS_LIMIT: '2' });
    url = await service.url();
  });
  after(() => service.kill('SIGKILL'));

  it('runs the migrations of every classpath root', async () => {
    const { body } = await new Visitor(url).send('GET', '/products');
    assert.deepEqual(body, [
      { sku: 'chickpea', cents: 320 },
      { sku: 'haricot', cents: 250 },
      { sku: 'lentil', cents: 180 },
      { sku: 'soy', cents: 90 },
    ]);
  });

  it('stores an order, empties the cart and tells the listener', async () => {
    const ada = new Visitor(url, { 'x-user': 'Ada' });
    await ada.add('haricot');
    await ada.add('lentil');
    const { status, body } = await ada.order();

    assert.equal(status, 201);
    assert.equal(body.message, 'Thank you, Ada. Your order comes to €4.30.');
    assert.deepEqual((await ada.send('GET', '/orders')).body, [body.order]);
    assert.deepEqual((await ada.send('GET', '/cart')).body, []);
    const { skus } = await service.logged({ msg: 'Packing', order: body.order.id });
    assert.deepEqual(skus, ['haricot', 'lentil']);
  });

  it('gives each session a cart, and drops the least recently used', async () => {
    const [first, second, third] = [new Visitor(url), new Visitor(url), new Visitor(url)];
    await first.add('haricot');
    assert.deepEqual((await second.add('lentil')).body, [{ sku: 'lentil', cents: 180 }]);
    await first.send('GET', '/cart');
    await third.add('soy');

    assert.deepEqual((await first.send('GET', '/cart')).body, [{ sku: 'haricot', cents: 250 }]);
    assert.deepEqual((await second.send('GET', '/cart')).body, []);
  });

  it('starts a session only when one is used, and picks its id', async () => {
    const visitor = new Visitor(url);
    visitor.cookie = 'session=mine';
    assert.equal((await visitor.send('GET', '/products')).headers.get('set-cookie'), null);
    await visitor.send('GET', '/cart');
    assert.match(visitor.cookie, /^session=[\da-f-]{36}$/);
  });

  it('bounds a cart', async () => {
    const visitor = new Visitor(url);
    for (let count = 0; count < 50; count++) assert.equal((await visitor.add('soy')).status, 200);
    assert.equal((await visitor.add('soy')).body.message, 'A cart holds at most 50 items.');
  });

  it("refuses in the caller's language", async () => {
    const visitor = new Visitor(url, { 'accept-language': 'de-AT,de;q=0.9' });
    const answers = [
      await visitor.add('kale'),
      await visitor.add(7),
      await visitor.order(),
      await visitor.send('GET', '/orders'),
      await visitor.send('DELETE', '/orders'),
    ];
    assert.deepEqual(
      answers.map(({ status, body }) => `${status} ${body.message}`),
      [
        '404 „kale“ führen wir nicht.',
        '400 Die Anfrage ist ungültig.',
        '409 Ihr Warenkorb ist leer.',
        '401 Nennen Sie Ihren Namen im Header X-User.',
        '404 Hier ist nichts.',
      ],
    );
  });

  it('serves the web root, and nothing outside it', async () => {
    const page = await fetch(url);
    assert.equal(page.headers.get('content-type'), 'text/html; charset=utf-8');
    assert.match(await page.text(), /<h1>Orders<\/h1>/);

    for (const path of ['/missing.html', '/..%2Fpackage.json', '/file:package.json']) {
      assert.equal((await new Visitor(url).send('GET', path)).status, 404, path);
    }
  });

  it('counts the calls of @Timed beans, and of no others', async () => {
    const visitor = new Visitor(url);
    const timings = async () => (await visitor.send('GET', '/timings')).body;
    const earlier = (await timings())['productRepository.findAll']?.calls ?? 0;
    await visitor.send('GET', '/products');

    const later = await timings();
    assert.equal(later['productRepository.findAll'].calls, earlier + 1);
    assert.equal(later['productsController.list'], undefined);
  });
});
