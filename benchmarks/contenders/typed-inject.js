const { inScope, inDependencyOrder, workThenClose, NO_ASYNC } = require('./common');

module.exports = {
  label: 'typed-inject',
  usage: '`static inject` and a chain of `provideClass`; `createChildInjector` for each request',
  packages: ['typed-inject'],
  cannot: { async: NO_ASYNC, scan: 'its providers must be chained by hand, in dependency order' },
  statics: ({ needs }) => [`static inject = [${needs.map(({ key }) => `'${key}'`).join(', ')}];`],
  keyOf: ({ key }) => key,
  start(beans) {
    const { createInjector, Scope } = require('typed-inject');
    const provide = (parent, list, scope) =>
      list.reduce((injector, { key, type }) => injector.provideClass(key, type, scope), parent);
    const singletons = inScope(beans, 'singleton');
    const scoped = inScope(beans, 'request');
    const shared = provide(createInjector(), inDependencyOrder(singletons), Scope.Singleton);
    const root = provide(shared, inScope(beans, 'prototype'), Scope.Transient);
    for (const { key } of singletons) root.resolve(key);
    return {
      get: (key) => root.resolve(key),
      request(work) {
        const scope = root.createChildInjector();
        const injector = provide(scope, scoped, Scope.Singleton);
        return workThenClose(
          work,
          (key) => injector.resolve(key),
          () => scope.dispose(),
        );
      },
    };
  },
};
