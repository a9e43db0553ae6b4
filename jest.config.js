module.exports = {
  testMatch: ['<rootDir>/test/**/*.test.js'],
  testPathIgnorePatterns: ['/node_modules/', '<rootDir>/test/toolchains/'],
  modulePathIgnorePatterns: ['<rootDir>/test/toolchains/', '<rootDir>/examples/.*/package.json'],
  transformIgnorePatterns: ['/node_modules/', '<rootDir>/dist/'],
  testTimeout: 120_000,
};
