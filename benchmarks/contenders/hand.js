const { join } = require('node:path');
const { helpersSource } = require('../apps/helpers');
const { inScope } = require('./common');

const construct = (bean, argument = (need) => need.key) => `new ${bean.name}(${bean.needs.map(argument)})`;
const declare = (bean) => `const ${bean.key} = ${construct(bean)};`;

/** The statements that make a prototype, and the prototypes that it needs. */
function make(bean) {
  const { key, needs, hook, hasFactory, isProcessed } = bean;
  return [
    ...inScope(needs, 'prototype').flatMap(make),
    `let ${key} = ${hasFactory ? `factories.${key}(${needs.map((need) => need.key)})` : construct(bean)};`,
    ...(hook ? [`${hook === 'connect' ? 'await ' : ''}${key}.${hook}();`] : []),
    ...(isProcessed ? [`${key} = processor.postProcessAfterInitialization(${key}, '${key}');`] : []),
  ];
}

function freshGraph(root) {
  const body = `{ ${make(root).join('\n')} return ${root.key}; }`;
  return `${root.hook === 'connect' ? '' : `getFresh: () => ${body},`} getAsync: async () => ${body},`;
}

function asyncWiring(beans) {
  const keys = (list) => list.map(({ key }) => key);
  const start = (bean) => `const ${bean.key} = Promise.all([${keys(bean.needs)}]).then(
    async ([${keys(bean.needs)}]) => { const bean = ${construct(bean)}; await bean.init(); return bean; });`;
  return `${beans.map(start).join('\n')}
    return Promise.all([${keys(beans)}]).then((beans) => ({
      get: (type) => beans.find((bean) => bean instanceof type),
    }));`;
}

function wiring(beans) {
  const singletons = inScope(beans, 'singleton');
  const scoped = inScope(beans, 'request');
  const root = inScope(beans, 'prototype').at(-1);
  const cases = beans.map(({ name, key }) => `case ${name}: return ${key};`).join('\n');
  const request = `request(work) {
    ${scoped.map(declare).join('\n')}
    return work((type) => { switch (type) { ${cases} } });
  }`;
  return `${singletons.map(declare).join('\n')}
    const singletons = new Map([${singletons.map(({ name, key }) => `[${name}, ${key}]`)}]);
    return {
      get: (type) => singletons.get(type),
      ${root ? freshGraph(root) : ''}
      ${scoped.length > 0 ? request : ''}
    };`;
}

const start = (_beans, folder) => require(join(folder, 'wire.js'))();

module.exports = {
  label: 'hand-written',
  usage: 'undecorated classes and one `new` for each, spelled out; a look-up is one `Map.get`',
  packages: [],
  cannot: {
    contexts: 'there is no container',
    import: 'there is no library',
    scan: 'each container has its own floor, `scan-listed`',
  },
  extraFiles: (beans) => ({
    'helpers.js': helpersSource(beans, { isDecorated: false }),
    'wire.js': `'use strict';
      const { Factories, Processor } = require('./helpers.js');
      const [factories, processor] = [Factories && new Factories(), Processor && new Processor()];
      const { ${beans.map(({ name }) => name)} } = require('./index.js');
      module.exports = () => { ${beans[0].hook === 'init' ? asyncWiring(beans) : wiring(beans)} };`,
  }),
  preload: (folder) => require(join(folder, 'wire.js')),
  start,
  startAsync: start,
};
