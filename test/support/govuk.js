const fs = require('node:fs');
const path = require('node:path');
const { tree, write } = require('./tree');

const GOVUK = path.join(path.dirname(require.resolve('govuk-frontend/package.json')), 'dist/govuk');
const NAME = '@govuk/frontend';

/**
 * Lays `govuk-frontend` out as a pantry, installed in a new application.
 * With `ingredientPaths`, a component loads another as `@govuk/frontend/label`, not `../label`.
 * With `declaresPreview`, every preview has the styles and classes of GOV.UK's page.
 */
function govukPantry({ ingredientPaths = false, declaresPreview = false } = {}) {
  const manifest = { name: NAME, version: '6.6.0', roux: { pantryRoot: 'components' } };
  const app = tree({});
  const folder = path.join(app, 'node_modules', NAME);
  fs.cpSync(GOVUK, folder, { recursive: true, filter: (file) => !file.endsWith('.map') });
  if (declaresPreview) {
    manifest.roux.preview = { styles: './preview/page.scss', script: './preview/page.js' };
    write(folder, {
      'preview/page.scss': '@use "../core";\n@use "../objects";\n',
      'preview/page.js': 'document.body.classList.add("js-enabled", "govuk-frontend-supported");\n',
    });
  }
  write(folder, { 'package.json': manifest });

  const root = path.join(folder, 'components');
  const names = fs
    .readdirSync(root)
    .filter((name) => fs.statSync(path.join(root, name)).isDirectory());
  for (const name of names) {
    const inside = (file) => path.join(root, name, file);
    const rename = (from, to) =>
      fs.existsSync(inside(from)) && fs.renameSync(inside(from), inside(to));
    rename('README.md', 'ingredient.md');
    rename('_index.scss', 'index.scss');
    rename(`${name}.mjs`, 'index.js');
    rename('template-default.html', 'index.hbs');
    if (!fs.existsSync(inside('ingredient.md'))) {
      fs.writeFileSync(inside('ingredient.md'), `The ${name} component.\n`);
    }
    for (const file of ingredientPaths ? ['index.scss', '_mixin.scss'] : []) {
      const source = fs.readFileSync(inside(file), 'utf8');
      fs.writeFileSync(inside(file), source.replace(/"\.\.\/([\w-]+)"/g, `"${NAME}/$1"`));
    }
  }
  return { name: NAME, app, folder, root, names };
}

module.exports = { govukPantry, GOVUK };
