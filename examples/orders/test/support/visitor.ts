/** A client that keeps its session cookie. */
export class Visitor {
  cookie = '';

  constructor(
    private readonly url: string,
    private readonly headers: Record<string, string> = {},
  ) {}

  async send(method: string, path: string, json?: unknown) {
    const response = await fetch(this.url + path, {
      method,
      headers: {
        ...this.headers,
        cookie: this.cookie,
        ...(json === undefined ? {} : { 'content-type': 'application/json' }),
      },
      body: JSON.stringify(json),
    });
    this.cookie = response.headers.get('set-cookie')?.split(';')[0] ?? this.cookie;
    return { status: response.status, headers: response.headers, body: JSON.parse(await response.text()) };
  }

  add(sku: unknown) {
    return this.send('POST', '/cart/items', { sku });
  }

  order() {
    return this.send('POST', '/orders');
  }
}
