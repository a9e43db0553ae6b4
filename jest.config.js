module.exports = {
  testMatch: ['<rootDir>/test/**/*.test.js'],
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/test/toolchains/'],
  modulePathIgnorePatterns: ['<rootDir>/test/toolchains/', '<rootDir>/examples/.*/package.json'],
  transformIgnorePatterns: ['/node_modules/', '<rootDir>/dist/'],
  // Jest's default on two cores is one worker.
  maxWorkers: '100%',
  testTimeout: 120_000,
};
