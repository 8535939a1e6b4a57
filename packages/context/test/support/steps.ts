/** For a script: V8's coverage counts each call and each pass of a loop, whatever the load on the machine. */
export const COUNT_STEPS = `
    const inspector = new (require('node:inspector').Session)();
    inspector.connect();
    inspector.post('Profiler.enable');
    inspector.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
    function stepsSinceLastAsked() {
      let steps = 0;
      inspector.post('Profiler.takePreciseCoverage', (error, { result }) => {
        for (const { url, functions } of result)
          if (url.includes('/dist/')) for (const { ranges } of functions) for (const { count } of ranges) steps += count;
      });
      return steps;
    }`;
