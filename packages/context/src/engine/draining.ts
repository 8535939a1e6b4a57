// A server's destroy hook waits until its requests in flight are answered. So it must run while those requests
// still have their beans, and before the singletons that they use are destroyed.
import type { PlannedBean } from '../plan/planned-bean';
import { postOrder } from '../support/graph';
import { addTo, NOTHING } from '../support/lists';
import { roleNamed } from '../support/other-copies';
import type { Destroyable } from './destruction';
import type { DestructionOrder } from './destruction-order';

export function hasServer(singletons: readonly Destroyable[]): boolean {
  return serversAmong(singletons).size > 0;
}

/**
 * Lists, in order, the singletons to destroy before the open requests are ended. Any destroy hook might stop a server,
 * so the likeliest servers go first, each after its dependents. A singleton that a request bean depends on stays,
 * unless it is known to be a server.
 */
export function serversFirst(
  singletons: readonly Destroyable[],
  beans: readonly PlannedBean[],
  order: DestructionOrder,
): Set<Destroyable> {
  const dependents = new Map<PlannedBean, PlannedBean[]>();
  for (const bean of beans) for (const used of order.usedBy(bean)) addTo(dependents, used, bean);
  const withDependents = (roots: Iterable<PlannedBean>): Set<PlannedBean> =>
    new Set(postOrder(roots, (bean) => dependents.get(bean) ?? NOTHING));
  const withDependencies = (roots: Iterable<PlannedBean>): Set<PlannedBean> =>
    new Set(postOrder(roots, (bean) => order.usedBy(bean)));

  const servers = serversAmong(singletons);
  const needed = withDependencies(beans.filter(({ scope }) => scope === 'request'));
  // A request bean that has the context may look any singleton up.
  const mayNeedAll = [...needed].some((bean) => bean.scope !== 'singleton' && isGivenTheContext(bean));
  const aroundServers = withDependents(servers);
  const mayOpenRequests = withDependents(beans.filter(isGivenTheContext));
  const mayHearOfRequests = withDependencies(beans.filter(isCalledByTheContext));
  const rounds: ((bean: PlannedBean) => boolean)[] = [
    (bean) => servers.has(bean) || (aroundServers.has(bean) && !needed.has(bean)),
    (bean) => mayOpenRequests.has(bean) && !needed.has(bean),
    (bean) => !mayNeedAll && !mayHearOfRequests.has(bean) && !needed.has(bean),
  ];
  return new Set(rounds.flatMap((isInRound) => singletons.filter(({ bean }) => isInRound(bean))));
}

/** The beans that are one of Node's servers and are listening, or that have one of their own, as in `this.app.server`. */
function serversAmong(singletons: readonly Destroyable[]): Set<PlannedBean> {
  const { Server } = require('node:net') as typeof import('node:net');
  const { types } = require('node:util') as typeof import('node:util');
  const isListening = (value: unknown): boolean => value instanceof Server && value.listening;
  const instances = new Set(singletons.map(({ instance }) => instance));
  const isOwnServer = (value: unknown): boolean => !instances.has(value) && isListening(value);
  // Fastify keeps its server in this field. Reading a field of a lazy proxy would make its bean.
  const serverOf = (app: unknown): unknown =>
    instances.has(app) || types.isProxy(app)
      ? undefined
      : Object.getOwnPropertyDescriptor(Object(app), 'server')?.value;
  const ownsServer = (instance: unknown): boolean =>
    Object.values(Object.getOwnPropertyDescriptors(Object(instance))).some(
      ({ value }) => isOwnServer(value) || isOwnServer(serverOf(value)),
    );
  return new Set(
    singletons.flatMap(({ bean, instance }) => (isListening(instance) || ownsServer(instance) ? bean : [])),
  );
}

function isGivenTheContext(bean: PlannedBean): boolean {
  return (
    bean.wiring.hooks.aware.includes('setApplicationContext') ||
    bean.links().some(([, link]) => link.kind === 'constant' && isWholeContext(link.role))
  );
}

/** The context also serves as a publisher of events, for one, but a bean that asks for that opens no request. */
function isWholeContext(role: unknown): boolean {
  return role === roleNamed('ApplicationContext') || typeof role === 'function';
}

function isCalledByTheContext({ listeners, shape }: PlannedBean): boolean {
  return listeners.length > 0 || shape.methods.has('postProcessBeforeDestruction');
}
