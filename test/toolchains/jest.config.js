module.exports = {
  testMatch: ['<rootDir>/*.test.js'],
  modulePathIgnorePatterns: ['<rootDir>/installs/'],
  transform: {},
  // The tests mostly wait for the tools that they start, and Jest's default on two cores is one worker.
  maxWorkers: 2,
  testTimeout: 300_000,
};
