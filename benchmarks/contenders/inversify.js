const { inScope, workThenClose } = require('./common');

const postConstruct = (use) => use('postConstruct', '');

module.exports = ({ jitless }) => {
  function bindAll(beans) {
    const { Container } = require('inversify');
    const container = new Container({ jitless });
    for (const { type } of inScope(beans, 'singleton')) container.bind(type).toSelf().inSingletonScope();
    for (const { type } of inScope(beans, 'prototype')) container.bind(type).toSelf();
    const scoped = inScope(beans, 'request');

    function request(work) {
      // A child lives for one request, too short for generated code to pay off.
      const child = new Container({ parent: container, jitless: true });
      for (const { type } of scoped) child.bind(type).toSelf().inSingletonScope();
      return workThenClose(
        work,
        (type) => child.get(type),
        () => child.unbindAll(),
      );
    }
    return {
      container,
      get: (type) => container.get(type),
      getAsync: (type) => container.getAsync(type),
      request,
    };
  }

  return {
    label: jitless ? 'inversify' : 'inversify (JIT)',
    usage: jitless
      ? '`jitless: true`, the default; `getAsync` with `@postConstruct`; a child container for each request, ' +
        'since `inRequestScope` lasts for one `get` only'
      : 'the same with `jitless: false`, which generates code; the child of a request stays jitless',
    limits: { 'Circular dependency found': 'takes it for a cycle' },
    packages: ['inversify'],
    decorators: (_bean, use) => [use('injectable', '')],
    hooks: { init: postConstruct, prepare: postConstruct, connect: postConstruct },
    start(beans) {
      const app = bindAll(beans);
      for (const { type } of inScope(beans, 'singleton')) app.get(type);
      return app;
    },
    async startAsync(beans) {
      const app = bindAll(beans);
      await Promise.all(beans.map(({ type }) => app.container.getAsync(type)));
      return app;
    },
  };
};
