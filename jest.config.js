module.exports = {
  roots: ['<rootDir>/packages'],
  testMatch: ['<rootDir>/packages/*/test/**/*.test.ts'],
  testTimeout: 60_000,
  moduleNameMapper: {
    '^haricot$': '<rootDir>/src/index.ts',
    '^haricot/(core-io|scan|context)$': '<rootDir>/packages/$1/src/index.ts',
  },
  transform: {
    '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/test-support/tsconfig.json' }],
  },
};
