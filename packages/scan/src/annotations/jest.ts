/** The variable alone would not do: a process that a test starts inherits it. */
export function isInJest(): boolean {
  return 'JEST_WORKER_ID' in process.env && Object.keys(require.extensions ?? {}).length === 0;
}
