/** What the action throws. Fails the test if it returns. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a test reads whatever fields it expects
export function thrownBy(action: () => unknown): any {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Expected an error, and none was thrown.');
}

/** What the promise rejects with. Fails the test if it resolves. */
export function rejectionOf(promise: Promise<unknown>) {
  return promise.then(
    () => Promise.reject(new Error('Expected a rejection, and the promise resolved.')),
    (error) => error,
  );
}
