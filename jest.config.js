module.exports = {
  roots: ['<rootDir>/packages'],
  testMatch: ['<rootDir>/packages/*/test/**/*.test.ts'],
  // `npm run test:slow` runs these.
  testPathIgnorePatterns: ['\\.slow\\.test\\.ts$'],
  // Jest's default leaves one core idle, which on a small machine is half of them.
  maxWorkers: '100%',
  // These only end a hang: a busy machine must never reach them.
  testTimeout: 180_000,
  workerGracefulExitTimeout: 10_000,
  moduleNameMapper: {
    '^haricot$': '<rootDir>/src/index.ts',
    '^haricot/(core-io|scan|context)$': '<rootDir>/packages/$1/src/index.ts',
  },
  transform: {
    '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/test-support/tsconfig.json' }],
  },
};
