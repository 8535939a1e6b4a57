import type { HTTPMethods } from 'fastify';
import { Controller, createAnnotation } from 'haricot';

/** Marks a bean whose `@Route` methods are served under a path. `Controller` makes scans find it. */
export const RestController = createAnnotation<{ path: string }>('RestController', Controller);

/** Serves a method. It gets Fastify's request and reply, and returns the body. */
export const Route = createAnnotation<{ method: HTTPMethods; path?: string }>('Route');
