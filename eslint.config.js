const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');
const layers = require('./scripts/layers');

module.exports = defineConfig(
  // Fixtures are compiler input and output: many are deliberately bad style.
  { ignores: ['**/dist/', 'coverage/', 'fixtures/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  { files: ['examples/validation/main.js'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.{ts,mts,cts}'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.{ts,mts,cts}'],
    plugins: { local: { rules: { layers } } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error', 'local/layers': 'error' },
  },
);
