module.exports = {
  label: 'LoopBack',
  usage: 'only in the async start: singleton bindings with an async `toDynamicValue`, all resolved at once',
  packages: ['@loopback/context'],
  scenarios: ['async'],
  async startAsync(beans) {
    const { BindingScope, Context } = require('@loopback/context');
    const context = new Context();
    for (const { key, type, needs } of beans) {
      const create = async () => {
        const bean = new type(...(await Promise.all(needs.map((need) => context.get(need.key)))));
        await bean.init();
        return bean;
      };
      context.bind(key).toDynamicValue(create).inScope(BindingScope.SINGLETON);
    }
    // An async binding stays a promise, so `getSync` would refuse it.
    const resolved = new Map(await Promise.all(beans.map(async ({ key }) => [key, await context.get(key)])));
    return { get: (key) => resolved.get(key) };
  },
  keyOf: ({ key }) => key,
};
