const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { browserTest, expectAccessible, styleOf } = require('../support/browser');
const { HOSTS } = require('../support/catalog');
const { govukPantry, GOVUK } = require('../support/govuk');
const { servePreview } = require('../support/serve');
const { write } = require('../support/tree');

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

browserTest('govuk-frontend previews with its own styles', async (page, t) => {
  const { name, folder } = govukPantry({ ingredientPaths: true });
  await page.goto(`${await servePreview(t, { name, path: folder })}/button/preview`);
  assert.equal(await styleOf(page.locator('.govuk-button'), 'backgroundColor'), 'rgb(15, 122, 82)');
  assert.equal(await page.evaluate(() => typeof window.ingredientExports.Button), 'function');
});

browserTest(
  'govuk-frontend has its READMEs as docs and its fixtures as variants',
  async (page, t) => {
    const { home, docs } = await HOSTS.live(t, govukCatalog());
    await page.goto(home);
    assert.equal(await page.getByRole('heading', { level: 1 }).innerText(), 'GOV.UK Frontend');
    await expectAccessible(page, docs('button'));
    assert.ok(await page.getByRole('heading', { name: 'Component options' }).isVisible());
    await page.getByRole('link', { name: 'warning', exact: true }).click();
    await page.frameLocator('iframe').locator('.govuk-button--warning').waitFor();
    assert.match(await page.getByRole('tabpanel').innerText(), /^<button .*govuk-button--warning/);
    assert.ok(await page.getByText("import { Button } from '@govuk/frontend/button';").isVisible());
  },
);
