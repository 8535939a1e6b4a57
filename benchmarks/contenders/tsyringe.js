const { inScope, workThenClose, NO_ASYNC } = require('./common');

const DECORATORS = {
  singleton: ['singleton', ''],
  prototype: ['injectable', ''],
  request: ['scoped', 'library_1.Lifecycle.ContainerScoped'],
};

module.exports = {
  label: 'tsyringe',
  usage:
    '`@singleton`, `@injectable`, and `@scoped(ContainerScoped)` with a child container for each request and each further context',
  packages: ['reflect-metadata', 'tsyringe'],
  cannot: { async: NO_ASYNC },
  decorators: ({ scope }, use) => [use(...DECORATORS[scope])],
  start(beans) {
    const { container } = require('tsyringe');
    for (const { type } of inScope(beans, 'singleton')) container.resolve(type);
    return {
      get: (type) => container.resolve(type),
      request(work) {
        const child = container.createChildContainer();
        return workThenClose(
          work,
          (type) => child.resolve(type),
          () => child.dispose(),
        );
      },
    };
  },
  startAnother(beans) {
    const child = require('tsyringe').container.createChildContainer();
    for (const { type } of beans) child.registerSingleton(type);
    return { get: (type) => child.resolve(type) };
  },
};
