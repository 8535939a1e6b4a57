export type * from './facts/facts';
export type * from './facts/stamp';
export { Resolver, type FileReading, type ResolverOptions } from './resolver';
// The bundlers' plugin reads sources too.
export { memo } from './modules/memo';
export { programOf } from './outlines/parse';
