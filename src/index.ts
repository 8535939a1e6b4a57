export * from '@haricot/core-io';
export * from '@haricot/scan';
export * from '@haricot/context';
