// A graph is a list of beans, each after the beans that it needs. Every contender gets the same one.

const keyOfName = (name) => name[0].toLowerCase() + name.slice(1);

/** `describe(add)` calls `add(name, needs, traits)` for each bean. */
function graph(describe) {
  const beans = [];
  describe((name, needs = [], traits = {}) => {
    const key = keyOfName(name);
    beans.push({ index: beans.length, name, key, needs, scope: 'singleton', type: undefined, ...traits });
    return beans.at(-1);
  }, beans);
  return beans;
}

/** Singletons that need up to two earlier ones. The depth is logarithmic, as no peer can go deep. */
const layered = (size, traits) =>
  graph((add, beans) => {
    for (let i = 0; i < size; i++) {
      const needs = i === 0 ? [] : [...new Set([beans[Math.floor(i / 2)], beans[Math.floor(i / 7)]])];
      add(`Bean${i}`, needs, traits);
    }
  });

/** A class without a scope is no bean, so whatever needs it is broken. */
const addMissing = (add, name) => add(name, [], { scope: undefined });

const allBroken = (size) =>
  graph((add) => {
    for (let i = 0; i < size; i++) add(`Bean${i}`, [addMissing(add, `Missing${i}`)]);
  });

/** Each bean needs the one before. The far end is `sound`, `broken`, or `cyclic`: it needs the head. */
const chain = (size, end, traits) =>
  graph((add, beans) => {
    const needsName = end === 'cyclic' ? `link${size - 1}` : undefined;
    add('Link0', end === 'broken' ? [addMissing(add, 'Missing')] : [], { ...traits, needsName });
    for (let i = 1; i < size; i++) add(`Link${i}`, [beans.at(-1)], traits);
  });

/** A binary tree of 15 prototypes, each leaf with one of 2 singletons. */
const prototypeTree = (traits) =>
  graph((add) => {
    const singletons = [add('Settings'), add('Database')];
    const node = (n) =>
      add(`Node${n}`, n < 8 ? [node(2 * n), node(2 * n + 1)] : [singletons[n % 2]], {
        scope: 'prototype',
        ...traits,
      });
    node(1);
  });

const request = () =>
  graph((add) => {
    const scoped = { scope: 'request' };
    const settings = add('Settings');
    const database = add('Database');
    const session = add('Session', [], scoped);
    const repository = add('Repository', [session, database], scoped);
    add('Handler', [repository, session, settings], scoped);
  });

/** 50 independent async beans, and a chain of 3. */
const asyncBeans = () =>
  graph((add, beans) => {
    for (let i = 0; i < 50; i++) add(`Client${i}`, [], { hook: 'init' });
    for (let i = 0; i < 3; i++) add(`Stage${i}`, i === 0 ? [] : [beans.at(-1)], { hook: 'init' });
  });

module.exports = { keyOfName, layered, allBroken, chain, prototypeTree, request, asyncBeans };
