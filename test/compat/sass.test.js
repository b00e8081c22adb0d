const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { rouxImporter } = require('roux/sass');
const { describeSass, app } = require('../adapters/cases/sass');
const { testPreview } = require('../adapters/cases/styles');
const { govukPantry, GOVUK } = require('../support/govuk');
const { write } = require('../support/tree');

describeSass('sass-1');
testPreview('sass-1.69');

test('Sass 1.69, which has no pkg:, resolves ingredient paths', () => {
  const main = path.join(write(app, { 'old.scss': '@use "ui/card";' }), 'old.scss');
  const options = { importers: [rouxImporter()], style: 'compressed' };
  assert.equal(require('sass-1.69').compile(main, options).css, '.button{color:red}.edge{top:0}');
});

const govuk = govukPantry({ ingredientPaths: true });

for (const implementation of ['sass', 'sass-embedded']) {
  test(`${implementation} compiles govuk-frontend to the same CSS with ingredient paths`, async () => {
    const sass = require(implementation);
    const options = { importers: [rouxImporter()], logger: sass.Logger.silent };
    const uses = (url) =>
      govuk.names.map((name, index) => `@use "${url(name)}" as c${index};`).join('\n');
    const plain = sass.compileString(
      uses((name) => `components/${name}`),
      { logger: options.logger, loadPaths: [GOVUK] },
    ).css;
    const main = path.join(
      write(govuk.app, { 'main.scss': uses((name) => `${govuk.name}/${name}`) }),
      'main.scss',
    );
    assert.ok(plain.length > 100_000);
    assert.equal(sass.compile(main, options).css, plain);
    assert.equal((await sass.compileAsync(main, options)).css, plain);
  });
}
