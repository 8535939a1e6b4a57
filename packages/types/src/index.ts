export type * from './facts/facts';
export type * from './facts/stamp';
export { Resolver, type FileReading, type ResolverOptions } from './resolver';
