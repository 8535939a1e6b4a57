// Preloaded into a measured command. At its exit, it writes what the process has used to descriptor 3.
const { writeSync } = require('node:fs');

const bareNode = process.memoryUsage.rss();

// A loader's thread runs this file too.
if (require('node:worker_threads').isMainThread)
  process.on('exit', () => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    const figures = {
      cpu: (userCPUTime + systemCPUTime) / 1000,
      memory: (maxRSS * 1024 - bareNode) / 2 ** 20,
    };
    writeSync(3, JSON.stringify(figures));
  });
