const inScope = (beans, scope) => beans.filter((bean) => bean.scope === scope);

const inDependencyOrder = (beans) => beans.toSorted((a, b) => a.index - b.index);

/** Runs `work` in a scope that closes asynchronously. Only promises are awaited, to spare the peer a tick. */
async function workThenClose(work, get, close) {
  const result = work(get);
  const value = result instanceof Promise ? await result : result;
  await close();
  return value;
}

const NO_ASYNC = 'it does not wait for an async bean before injecting it';

module.exports = { inScope, inDependencyOrder, workThenClose, NO_ASYNC };
