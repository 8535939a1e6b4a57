const { join } = require('node:path');
const { helpersSource } = require('../apps/helpers');

const needsHelpers = ({ hasFactory, isProcessed }) => hasFactory || isProcessed;

function typesOf(beans, folder) {
  const helpers = needsHelpers(beans.at(-1)) ? Object.values(require(join(folder, 'helpers.js'))) : [];
  return beans
    .filter(({ hasFactory }) => !hasFactory)
    .map(({ type }) => type)
    .concat(helpers);
}

const postConstruct = (use) => use('PostConstruct');

function adapt(context) {
  const get = (type) => context.getBean(type);
  return {
    get,
    getAsync: (type) => context.getBeanAsync(type),
    request: (work) => context.runInRequestScope(() => work(get)),
    close: () => context.close(),
  };
}

module.exports = {
  label: 'Haricot',
  usage: '`@Component` with emitted metadata, `getBean`, `runInRequestScope`, async `@PostConstruct`',
  packages: ['haricot'],
  decorators: ({ scope, needsName }, use) => [
    needsName ? use('Component', `{ inject: ['${needsName}'] }`) : use('Component'),
    ...(scope === 'singleton' ? [] : [use('Scope', `'${scope}'`)]),
  ],
  hooks: {
    init: postConstruct,
    prepare: postConstruct,
    connect: postConstruct,
    release: (use) => use('PreDestroy'),
  },
  extraFiles: (beans) => ({ 'helpers.js': helpersSource(beans, { isDecorated: true }) }),
  start(beans, folder) {
    const { AnnotationContext } = require('haricot');
    return adapt(new AnnotationContext(typesOf(beans, folder)));
  },
  async startAsync(beans) {
    const { AnnotationContext } = require('haricot');
    return adapt(await AnnotationContext.create(typesOf(beans)));
  },
  scan(folder) {
    const { AnnotationContext } = require('haricot');
    const context = new AnnotationContext();
    context.scan(folder);
    context.refresh();
    return adapt(context);
  },
};
