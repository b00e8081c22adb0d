// A component looks the same in a live preview, a built catalog and the application that installs it.

const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const express = require('express');
const { buildCatalog, createPreview } = require('roux/preview');
const { fixtureApp } = require('../support/app');
const { browserTest } = require('../support/browser');
const { runCli } = require('../support/cli');
const { snippetsOf } = require('../support/docs');
const { fixture } = require('../support/pantry');
const { output } = require('../support/run');
const { listen } = require('../support/serve');
const { tempFolder, tree, ingredients, ROOT } = require('../support/tree');
const { visit } = require('./visit');

async function expectByline(page, url) {
  const { fonts } = await visit(page, url);
  assert.deepEqual(fonts, ['Inter']);
  assert.equal(await page.locator('img').evaluate((image) => image.naturalWidth), 40);
  await page.waitForFunction('document.querySelector("use").getBBox().width > 0');
  assert.equal(await page.textContent('time'), '1 March 2024');
}

browserTest('assets load in a live preview', async (page, t) => {
  const preview = await createPreview(fixture('brand'));
  t.after(preview.close);
  const url = await listen(t, express().use('/deep/down', preview.middleware));
  await expectByline(page, `${url}/deep/down/byline/preview`);
});

browserTest('assets load in the static site, under a sub-path', async (page, t) => {
  const out = tempFolder();
  await buildCatalog({ ...fixture('brand'), out });
  const url = await listen(t, express().use('/deep/down', express.static(out)));
  await expectByline(page, `${url}/deep/down/byline/preview.html`);
});

browserTest(
  "assets load in the manual's application, which installed the packed pantry",
  async (page, t) => {
    const app = fixtureApp({
      ...snippetsOf('docs/assets.md'),
      'views/home.hbs': `<link rel="icon" href="data:,"><link rel="stylesheet" href="/main.css">
      {{> @acme/brand/byline author="Staff" day="2024-03-01"}}`,
      'node_modules/@acme/brand/': '',
    });
    const tarball = output('npm', ['pack', '--silent', fixture('brand').path], { cwd: app }).trim();
    output('tar', ['-xf', tarball, '-C', 'node_modules/@acme/brand', '--strip-components', '1'], {
      cwd: app,
    });
    output(process.execPath, ['styles.mjs'], { cwd: app });
    process.chdir(app);
    t.after(() => process.chdir(ROOT));
    await expectByline(page, await listen(t, require(path.join(app, 'server.js'))));
  },
);

test('the fixture passes check --strict', async () => {
  assert.equal((await runCli(fixture('brand').path, 'check', '--strict')).status, 0);
});

test('check looks for a url() in the assets folder that the pantry declares', async () => {
  const folder = tree({
    'package.json': { name: 'ui', roux: { entryPoints: { assets: 'public' } } },
    ...ingredients({ a: { 'index.scss': '.a { background: url(x.svg) }', 'public/x.svg': '' } }),
  });
  const { status, stdout } = await runCli(folder, 'check');
  assert.equal(status, 0);
  assert.match(stdout, /dead-url .*"public\/x\.svg"/);
});
