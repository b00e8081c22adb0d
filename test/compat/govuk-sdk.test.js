const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { initialize, resolve } = require('roux');
const sass = require('sass');
const { visit } = require('../assets/visit');
const { browserTest } = require('../support/browser');
const { govukPantry } = require('../support/govuk');
const { servePreview } = require('../support/serve');

const govuk = govukPantry();

test('govuk-frontend has 39 ingredients: 39 with Sass and a template, 13 with JavaScript', async () => {
  const predicates = { nunjucks: /^template\.njk$/ };
  const pantry = await initialize({ name: govuk.name, path: govuk.folder, predicates });
  const all = Object.values(pantry.ingredients);
  const count = (key) => all.filter(({ entryPoints }) => entryPoints[key]).length;
  assert.deepEqual(
    [all.length, count('sass'), count('nunjucks'), count('javaScript')],
    [39, 39, 39, 13],
  );
});

test('the resolved Sass of its date input compiles', async () => {
  const file = await resolve(govuk.name, 'date-input', 'sass', { from: govuk.app });
  assert.match(sass.compile(file).css, /\.govuk-date-input__item \{/);
});

browserTest('govuk-frontend previews with its own fonts and images', async (page, t) => {
  const { name, folder } = govukPantry({ declaresPreview: true });
  const url = await servePreview(t, { name, path: folder });
  const { loaded, fonts } = await visit(page, `${url}/footer/preview`);
  assert.ok(fonts.includes('GDS Transport'), fonts.join());
  const crest = await fetch(loaded.find((each) => each.endsWith('/govuk-crest.svg')));
  assert.equal(
    await crest.text(),
    fs.readFileSync(path.join(folder, 'assets/images/govuk-crest.svg'), 'utf8'),
  );
  assert.match(await page.getAttribute('body', 'class'), /govuk-frontend-supported/);
});
