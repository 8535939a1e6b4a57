const typesOf = (beans) => beans.map(({ type }) => type);

function adapt(context) {
  const get = (type) => context.getBean(type);
  return {
    get,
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
  hooks: { init: (use) => use('PostConstruct'), release: (use) => use('PreDestroy') },
  start(beans) {
    const { AnnotationContext } = require('haricot');
    return adapt(new AnnotationContext(typesOf(beans)));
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
