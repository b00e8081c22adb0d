// A component looks the same in a live preview, a built catalog and the application that installs it.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const express = require('express');
const { buildCatalog, createPreview } = require('roux/preview');
const { fixtureApp } = require('../support/app');
const { browserTest } = require('../support/browser');
const { roux } = require('../support/cli');
const { snippetsOf } = require('../support/docs');
const { govukPantry } = require('../support/govuk');
const { fixture } = require('../support/pantry');
const { output } = require('../support/run');
const { listen, servePreview } = require('../support/serve');
const { tempFolder, ROOT } = require('../support/tree');

/** Opens `url`, and gives what was loaded. No request may fail. */
async function visit(page, url) {
  const [loaded, failed] = [[], []];
  page.on('requestfailed', (request) => failed.push(request.url()));
  page.on('response', (reply) => (reply.status() < 400 ? loaded : failed).push(reply.url()));
  await page.goto(url);
  const fonts = await page.evaluate(
    'document.fonts.ready.then((all) => [...all].filter((it) => it.status === "loaded").map((it) => it.family))',
  );
  assert.deepEqual(failed, []);
  return { loaded, fonts };
}

async function expectByline(page, url) {
  const { fonts } = await visit(page, url);
  assert.deepEqual(fonts, ['Inter']);
  assert.equal(await page.locator('img').evaluate((image) => image.naturalWidth), 40);
  await page.waitForFunction('document.querySelector("use").getBBox().width > 0');
  assert.equal(await page.textContent('time'), '1 March 2024');
}

browserTest('in a live preview', async (page, t) => {
  const preview = await createPreview(fixture('brand'));
  t.after(preview.close);
  const url = await listen(t, express().use('/deep/down', preview.middleware));
  await expectByline(page, `${url}/deep/down/byline/preview`);
});

browserTest('in the static site, under a sub-path', async (page, t) => {
  const out = tempFolder();
  await buildCatalog({ ...fixture('brand'), out });
  const url = await listen(t, express().use('/deep/down', express.static(out)));
  await expectByline(page, `${url}/deep/down/byline/preview.html`);
});

browserTest("in the manual's application, which installed the packed pantry", async (page, t) => {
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
});

test('the fixture passes the checker', () => {
  assert.equal(roux(fixture('brand').path, 'check', '--strict').status, 0);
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
