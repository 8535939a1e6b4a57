import type { FastifyReply, FastifyRequest, HTTPMethods } from 'fastify';
import { findAnnotation, type ApplicationContext } from 'haricot';
import { RestController, Route } from './annotations';

export type Handler = (request: FastifyRequest, reply: FastifyReply) => unknown;

/** The `@Route` methods that the `@RestController` classes declare. */
export function* findRoutes(
  context: ApplicationContext,
): Iterable<{ method: HTTPMethods; url: string; handler: Handler }> {
  for (const [name, controller] of context.getBeansWithAnnotation(RestController)) {
    const type = context.getType(name);
    const base = context.findAnnotationOnBean(name, RestController);
    if (!type || !base) continue;

    for (const member of Object.getOwnPropertyNames(type.prototype)) {
      const route = findAnnotation(type, Route, member);
      if (!route) continue;
      const handler: Handler = Reflect.get(controller, member);
      yield { method: route.method, url: base.path + (route.path ?? ''), handler: handler.bind(controller) };
    }
  }
}
