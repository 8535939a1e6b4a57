const RealFunction = Function;
afterEach(() => void (globalThis.Function = RealFunction));

export function countCompilations(): () => number {
  let count = 0;
  globalThis.Function = new Proxy(RealFunction, {
    construct(target, args: string[]) {
      const made = new target(...args);
      count++;
      return made;
    },
  });
  return () => count;
}

/** Gives the number of attempts so far. */
export function forbidCodeGeneration(): () => number {
  let refusals = 0;
  globalThis.Function = new Proxy(RealFunction, {
    construct() {
      refusals++;
      throw new EvalError('Code generation from strings disallowed for this context');
    },
  });
  return () => refusals;
}
