import type { FastifyReply, FastifyRequest, HTTPMethods } from 'fastify';
import { findAnnotatedMethods, findAnnotation } from 'haricot';
import { RestController, Route } from './annotations';

export type Handler = (request: FastifyRequest, reply: FastifyReply) => unknown;

/** The `@Route` methods of a `@RestController`. */
export function routesOf(controller: object): { method: HTTPMethods; url: string; handler: Handler }[] {
  const base = findAnnotation(controller, RestController)?.path ?? '';
  return findAnnotatedMethods(controller, Route).map(({ options, call }) => ({
    method: options.method,
    url: base + (options.path ?? ''),
    handler: call,
  }));
}
