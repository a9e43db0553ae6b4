module.exports = {
  testMatch: ['<rootDir>/*.test.js'],
  modulePathIgnorePatterns: ['<rootDir>/installs/', '<rootDir>/projects/'],
  transform: {},
  testTimeout: 300_000,
};
