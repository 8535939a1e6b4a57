function expect(condition, claim) {
  if (!condition) throw new Error(`Wrong result: expected that ${claim}`);
}

/** Every singleton is of its class, is the same on each look-up, and holds the very singletons it needs. */
function checkSingletons({ beans, keyOf }, app) {
  const instances = new Map();
  for (const bean of beans.filter(({ scope }) => scope === 'singleton')) {
    const instance = app.get(keyOf(bean));
    expect(instance?.constructor === bean.type, `${bean.name} is of its class`);
    expect(instance === app.get(keyOf(bean)), `${bean.name} is shared`);
    for (const need of bean.needs)
      expect(instance[need.key] === instances.get(need), `${bean.name} holds the one ${need.name}`);
    instances.set(bean, instance);
  }
  return instances;
}

/** Each of `roots` is a whole graph: singletons shared by all, request beans within one, prototypes never. */
function checkGraphs(roots, rootBean, singletons) {
  const seen = new Set();
  for (const root of roots) {
    const shared = new Map(singletons);
    const visit = (instance, bean) => {
      expect(instance?.constructor === bean.type, `${bean.name} is of its class`);
      if (shared.has(bean)) return expect(instance === shared.get(bean), `${bean.name} is shared`);
      expect(!seen.has(instance), `${bean.name} is fresh`);
      seen.add(instance);
      if (bean.hook || bean.isProcessed) expect(instance.isReady, `${bean.name} is ready`);
      if (bean.scope === 'request') shared.set(bean, instance);
      for (const need of bean.needs) visit(instance[need.key], need);
    };
    visit(root, rootBean);
  }
}

module.exports = { expect, checkSingletons, checkGraphs };
