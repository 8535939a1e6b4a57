export type * from './facts/facts';
export type * from './facts/stamp';
