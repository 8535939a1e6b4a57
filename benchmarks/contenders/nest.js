const { inDependencyOrder } = require('./common');

const OPTIONS = {
  singleton: '',
  prototype: '{ scope: library_1.Scope.TRANSIENT }',
  request: '{ scope: library_1.Scope.REQUEST }',
};

/** One module of 10,000 providers overflows the stack. */
const PER_MODULE = 1000;

/** Gives the last module. Each imports those before it. */
function rootModuleOf(all) {
  const { Module } = require('@nestjs/common');
  const modules = [];
  for (let i = 0; i < all.length; i += PER_MODULE) {
    const providers = all.slice(i, i + PER_MODULE);
    const isLast = i + PER_MODULE >= all.length;
    class Feature {}
    Module({ providers, imports: [...modules], exports: isLast ? [] : providers })(Feature);
    modules.push(Feature);
  }
  return modules.at(-1);
}

async function startWith(providers) {
  const { ContextIdFactory, NestFactory } = require('@nestjs/core');
  const app = await NestFactory.createApplicationContext(rootModuleOf(providers), {
    logger: false,
    abortOnError: false,
  });
  return {
    get: (type) => app.get(type),
    getFresh: (type) => app.resolve(type),
    request(work) {
      const id = ContextIdFactory.create();
      return work((type) => app.resolve(type, id));
    },
  };
}

const asyncProvider = ({ type, needs }) => ({
  provide: type,
  inject: needs.map((need) => need.type),
  async useFactory(...args) {
    const bean = new type(...args);
    await bean.init();
    return bean;
  },
});

module.exports = {
  label: 'NestJS',
  usage:
    'an application context without logging, and a module for each 1,000 beans; async `useFactory`; `resolve`, always async, ' +
    'for transient and request beans; a request has a context id, and nothing to close',
  packages: ['reflect-metadata', '@nestjs/core', '@nestjs/common'],
  resolvesAsync: true,
  decorators: ({ scope }, use) => [use('Injectable', OPTIONS[scope])],
  start: (beans) => startWith(inDependencyOrder(beans).map(({ type }) => type)),
  startAsync: (beans) => startWith(beans.map(asyncProvider)),
};
