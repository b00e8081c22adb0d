const fs = require('node:fs');
const path = require('node:path');
const { govukPantry, GOVUK } = require('./govuk');
const { write } = require('./tree');

/** `govuk-frontend` with its own README as the home page, and its fixtures as variants. */
function govukCatalog() {
  const { name, folder, root, names } = govukPantry({ ingredientPaths: true });
  fs.copyFileSync(path.join(GOVUK, '../../README.md'), path.join(folder, 'README.md'));
  for (const component of names) {
    const { fixtures } = JSON.parse(fs.readFileSync(path.join(root, component, 'fixtures.json')));
    const [first, ...rest] = fixtures.filter(({ hidden }) => !hidden);
    const variants = Object.fromEntries(rest.map(({ name, html }) => [name, { html }]));
    write(path.join(root, component), {
      'index.hbs': '{{{html}}}\n',
      'model.js': `module.exports = ${JSON.stringify({ html: first.html, variants }, null, 2)};\n`,
    });
  }
  return { name, path: folder };
}

module.exports = { govukCatalog };
