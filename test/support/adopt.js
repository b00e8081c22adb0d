const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { runCli } = require('./cli');
const { pantryAt } = require('./languages');
const { ODD_FOLDER, tree, under } = require('./tree');

/** The package `ui` in an oddly named folder, which is not a pantry yet. */
function existing(files) {
  const all = { 'package.json': '{\n  "name": "ui"\n}\n', ...files };
  const folder = path.join(tree(under(ODD_FOLDER, all)), ODD_FOLDER);
  const read = (file) => fs.readFileSync(path.join(folder, file), 'utf8');
  return { ...pantryAt(folder), read, declarations: () => JSON.parse(read('package.json')).roux };
}

/** The same after `roux adopt`, with its `report`. */
async function adopted(files, ...args) {
  const library = existing(files);
  const { status, printed } = await runCli(library.path, 'adopt', ...args);
  assert.equal(status, 0, printed);
  const errors = async () => (await library.problems()).filter((it) => it.startsWith('error'));
  return { ...library, report: printed, errors };
}

/** The file that sets up a Fractal project in `components`. */
const fractalConfig = (...lines) => ({
  'fractal.config.js': [
    "const path = require('path');",
    "const fractal = (module.exports = require('@frctl/fractal').create());",
    "fractal.components.set('path', path.join(__dirname, 'components'));",
    ...lines,
  ].join('\n'),
});

module.exports = { existing, adopted, fractalConfig };
