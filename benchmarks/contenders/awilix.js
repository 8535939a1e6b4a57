const { inScope, workThenClose, NO_ASYNC } = require('./common');

const LIFETIMES = { singleton: 'SINGLETON', prototype: 'TRANSIENT', request: 'SCOPED' };

module.exports = {
  label: 'awilix',
  usage: '`asClass` in `CLASSIC` mode, which its README advises for speed; not strict; `createScope`',
  packages: ['awilix'],
  cannot: { async: NO_ASYNC },
  keyOf: ({ key }) => key,
  start(beans) {
    const { asClass, createContainer } = require('awilix');
    const container = createContainer({ injectionMode: 'CLASSIC' });
    for (const { key, type, scope } of beans)
      container.register(key, asClass(type, { lifetime: LIFETIMES[scope] }));
    for (const { key } of inScope(beans, 'singleton')) container.resolve(key);
    return {
      get: (key) => container.resolve(key),
      request(work) {
        const scope = container.createScope();
        return workThenClose(
          work,
          (key) => scope.resolve(key),
          () => scope.dispose(),
        );
      },
    };
  },
};
