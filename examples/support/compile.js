const { transformFileSync } = require('@babel/core');
const specialize = require('babel-plugin-specialize');

module.exports = function compileExample(filename, options) {
  return transformFileSync(filename, {
    configFile: false,
    babelrc: false,
    plugins: [[specialize, { onMissed: 'error' }]],
    ...options,
  });
};
