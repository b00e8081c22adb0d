const path = require('node:path');
const { initialize } = require('roux');
const { tree, ingredients, ROOT } = require('./tree');

/** The pantry `ui` in a new folder: ingredients by name, and any other files. */
async function pantryOf(byName, otherFiles = {}) {
  const files = { 'package.json': { name: 'ui' }, ...ingredients(byName), ...otherFiles };
  return initialize({ name: 'ui', path: tree(files) });
}

const fixture = (name) => ({ name: `@acme/${name}`, path: path.join(ROOT, 'fixtures', name) });

/** An ingredient with an empty entry point in each language. */
const PLAIN = { 'index.hbs': '', 'index.js': '', 'index.scss': '' };

module.exports = { pantryOf, fixture, PLAIN };
