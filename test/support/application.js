const path = require('node:path');
const { installed, ODD_FOLDER, tree, under } = require('./tree');

/** The folder of an application with the pantry `ui` installed. `roux` is the pantry's, and `manifest` the application's. */
function application(byName, files, { roux, manifest } = {}) {
  const all = {
    'package.json': { name: 'app', dependencies: { ui: '*' }, ...manifest },
    ...installed('ui', byName, { roux }),
    ...files,
  };
  return path.join(tree(under(ODD_FOLDER, all)), ODD_FOLDER);
}

module.exports = { application };
