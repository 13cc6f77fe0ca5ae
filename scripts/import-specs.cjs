// Mocha tries `require` first. That passes the TypeScript loader by, so a spec that happens to be valid JavaScript
// would test dist/, and any other would report a false syntax error. Mocha awaits what it gets, so it gets the import.
const { pathToFileURL } = require('node:url');

require.extensions['.ts'] = (module, file) => {
  module.exports = import(pathToFileURL(file));
};
