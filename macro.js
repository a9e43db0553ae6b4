// babel-plugin-macros ignores the `exports` of a package, and looks for this file.
module.exports = require('./dist/integrations/macro.js');
