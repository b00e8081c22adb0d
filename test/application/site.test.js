// The application in fixtures/site, with the demo pantries packed and installed.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { before, test } = require('node:test');
const { browserTest } = require('../support/browser');
const { runCli } = require('../support/cli');
const { output } = require('../support/run');
const { startSite } = require('../support/site');
const { link, ROOT, tempFolder, write } = require('../support/tree');

const tarballs = {};

before(() => {
  const cwd = tempFolder();
  for (const name of ['ui', 'shop']) {
    const printed = output('npm', ['pack', path.join(ROOT, 'fixtures', name)], { cwd });
    tarballs[name] = path.join(cwd, printed.trim().split('\n').at(-1));
  }
});

function installedSite() {
  const cwd = tempFolder();
  fs.cpSync(path.join(ROOT, 'fixtures/site'), cwd, { recursive: true });
  write(cwd, { 'node_modules/roux': link(ROOT) });
  for (const name of ['express', 'sass', 'vite'])
    write(cwd, { [`node_modules/${name}`]: link(path.join(ROOT, 'node_modules', name)) });
  for (const [name, tarball] of Object.entries(tarballs)) {
    const folder = `node_modules/@acme/${name}/`;
    write(cwd, { [folder]: '' });
    output('tar', ['-xf', tarball, '-C', folder, '--strip-components', '1'], { cwd });
  }
  return cwd;
}

/** A class of each component that has styles, and code from each script. */
const CLASSES =
  'alert badge button card date-input disclosure field icon price product__added stack';
const SCRIPTS = {
  alert: /querySelector\(.button.\)/,
  price: /toFixed\(2\)/,
  product: /\.card \.button/,
};

const PAGES = {
  '/': { classes: 'alert badge button icon', scripts: 'alert' },
  '/product': {
    classes: 'alert badge button card icon price product__added stack',
    scripts: 'alert price product',
  },
  '/contact': { classes: 'badge field', scripts: '' },
};

const selectorsIn = (page) =>
  page.evaluate(() =>
    [...document.styleSheets].flatMap(({ cssRules }) => [...cssRules].map((it) => it.selectorText)),
  );

const isStyled = (page, selector) =>
  page.waitForFunction(
    (each) =>
      [...document.styleSheets].some(({ cssRules }) =>
        [...cssRules].some(({ selectorText }) => selectorText === each),
      ),
    selector,
  );

async function expectPages(page, url) {
  let scripts = [];
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  page.on('response', (response) => {
    const isOwn =
      response.request().resourceType() === 'script' && !/vite.*(client|env)/.test(response.url());
    if (isOwn) scripts.push(response.text().catch(() => ''));
  });

  for (const [pathname, expected] of Object.entries(PAGES)) {
    scripts = [];
    await page.goto(url + pathname);
    const selectors = await selectorsIn(page);
    const loaded = CLASSES.split(' ').flatMap((name) =>
      selectors.filter((it) => it?.replace(':not([hidden])', '') === `.${name}`).map(() => name),
    );
    assert.equal(loaded.join(' '), expected.classes, pathname);
    assert.equal(selectors.filter((it) => it === ':root').length, 1, 'shared tokens come once');
    const code = (await Promise.all(scripts)).join('\n');
    const found = Object.keys(SCRIPTS).filter((name) => SCRIPTS[name].test(code));
    assert.equal(found.join(' '), expected.scripts, pathname);

    if (pathname === '/contact') continue;
    if (pathname === '/product') await page.getByRole('button', { name: 'Add to basket' }).click();
    await page.getByRole('button', { name: 'Dismiss' }).click();
    assert.equal(await page.locator('.alert[hidden]').count(), 1);
  }
  assert.deepEqual(errors, []);
}

test('its views and scripts pass roux check', async () => {
  const { status, printed } = await runCli(installedSite(), 'check', '--strict', 'views', 'pages');
  assert.deepEqual([status, printed], [0, 'No problems.\n']);
});

browserTest('once built, each page loads exactly its own styles and scripts', async (page, t) => {
  const cwd = installedSite();
  output(process.execPath, ['node_modules/vite/bin/vite.js', 'build'], { cwd });
  await expectPages(page, (await startSite(t, cwd, { NODE_ENV: 'production' })).url);
});

browserTest('so it does in the dev server, which follows edits to the views', async (page, t) => {
  const cwd = installedSite();
  const site = await startSite(t, cwd);
  await expectPages(page, site.url);
  assert.equal(site.printed, `${site.url}\n`);

  write(cwd, { 'views/partials/navigation.hbs': '{{> @acme/ui/card title="Added"}}' });
  await isStyled(page, '.card');
  assert.equal((await page.textContent('.card__title')).trim(), 'Added');

  write(cwd, { 'views/partials/navigation.hbs': '\n{{> @acme/ui/crad}}' });
  await page.getByText(/navigation\.hbs:2:1: .*Did you mean "card"\?/).waitFor();

  write(cwd, { 'views/partials/navigation.hbs': '{{> @acme/ui/button label="Fixed"}}' });
  await page.goto(`${site.url}/contact`);
  await isStyled(page, '.button');
  assert.ok(!(await selectorsIn(page)).includes('.card'));
});
