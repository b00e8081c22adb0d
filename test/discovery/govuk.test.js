const assert = require('node:assert/strict');
const { test } = require('node:test');
const { initialize, resolve } = require('roux');
const sass = require('sass');
const { govukPantry } = require('../support/govuk');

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
