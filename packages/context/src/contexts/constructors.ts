import type { AbstractApplicationContext } from './abstract-application-context';
import { CORE } from './context-parts';
import type { ContextOptions } from './options';

/** Tells `new Context(sources, options?)` from `new Context(options?)`. An `undefined` source is the first form. */
export function startsAtOnce(args: readonly unknown[]): boolean {
  return args.length > 1 || (args.length === 1 && (typeof args[0] !== 'object' || Array.isArray(args[0])));
}

export function optionsAmong(args: readonly unknown[]): ContextOptions | undefined {
  return args[startsAtOnce(args) ? 1 : 0] as ContextOptions | undefined;
}

/** `asyncCall` is what ASYNC_REQUIRED advises in place of the constructor. */
export function refreshFromConstructor(context: AbstractApplicationContext, asyncCall: string): void {
  const core = context[CORE];
  const later = core.asyncBootstrap;
  core.asyncBootstrap = `await ${asyncCall}`;
  context.refresh();
  core.asyncBootstrap = later;
}
