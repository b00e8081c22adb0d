const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: delay } = require('node:timers/promises');
const { browserTest } = require('../support/browser');
const { servePreview, oddPantry } = require('../support/serve');
const { write } = require('../support/tree');

const BY_NAME = {
  icon: { 'index.hbs': '<i>one</i>', 'index.scss': '@use "../shared/size"; i { order: size.$n }' },
  card: {
    'index.hbs': '{{> ui/icon}}',
    'index.scss': '@use "ui/icon";',
    'preview.hbs': '<link rel="stylesheet" href="assets/index.css">{{> ingredient}}',
  },
  apart: { 'index.hbs': 'apart' },
};

async function opening(page, t, route) {
  const pantry = oddPantry(BY_NAME, { 'shared/_size.scss': '$n: 1;' });
  const url = await servePreview(t, pantry);
  await page.goto(url + route);
  return { url, folder: pantry.path };
}

const hasOrder = (page, order) =>
  page.waitForFunction(
    (n) => document.querySelector('i') && getComputedStyle(document.querySelector('i')).order === n,
    order,
  );

browserTest(
  'an edit reloads the pages that it affects, through composition, and no others',
  async (page, t) => {
    const { url, folder } = await opening(page, t, '/card/preview');
    const others = [];
    for (const route of ['/apart/preview', '/apart/docs', '/']) {
      others.push(await page.context().newPage());
      await others.at(-1).goto(url + route);
      await others.at(-1).evaluate(() => (window.isSamePage = true));
    }

    write(folder, { 'icon/index.hbs': '<i>two</i>' });
    await page.getByText('two').waitFor();
    // As editors save: to another file, which then takes the place of the first.
    for (const order of ['2', '3']) {
      write(folder, { 'shared/.swap': `$n: ${order};` });
      fs.renameSync(path.join(folder, 'shared/.swap'), path.join(folder, 'shared/_size.scss'));
      await hasOrder(page, order);
    }
    for (const other of others) assert.ok(await other.evaluate(() => window.isSamePage));
  },
);

browserTest('a page that starts broken recovers on a save anywhere', async (page, t) => {
  const { url, folder } = await opening(page, t, '/apart/preview');
  write(folder, { 'shared/_size.scss': '' });
  assert.equal((await page.goto(`${url}/card/preview`)).status(), 500);
  write(folder, { 'shared/_size.scss': '$n: 4;' });
  await hasOrder(page, '4');
  write(folder, { 'package.json': '{' });
  await page.getByText('Cannot parse').waitFor();
  write(folder, { 'package.json': { name: 'ui' } });
  await hasOrder(page, '4');
});

browserTest('a docs page follows its text, its frames and what uses it', async (page, t) => {
  const { folder } = await opening(page, t, '/icon/docs');
  await page.getByLabel('Phone').check();
  write(folder, { 'icon/ingredient.md': 'Rewritten.' });
  await page.getByText('Rewritten.').waitFor();
  write(folder, { 'apart/index.hbs': '{{> ui/icon}}' });
  await page.getByRole('link', { name: 'apart' }).waitFor();
  write(folder, { 'shared/_size.scss': '$n: 5;' });
  await page.waitForFunction(() => {
    const icon = window.frames[0]?.document.querySelector('i');
    return icon && getComputedStyle(icon).order === '5';
  });
  assert.ok(await page.getByLabel('Phone').isChecked());
});

browserTest('ingredients that are added, deleted and put back show up', async (page, t) => {
  const { url, folder } = await opening(page, t, '/');
  const preview = await page.context().newPage();
  await preview.goto(`${url}/new/late/preview`);
  for (const text of ['first', 'second']) {
    write(folder, { 'new/late/ingredient.md': '# Latecomer', 'new/late/index.hbs': text });
    await Promise.all([
      page.getByRole('main').getByText('Latecomer').waitFor(),
      preview.getByText(text).waitFor(),
    ]);
    fs.rmSync(path.join(folder, 'new'), { recursive: true });
    await Promise.all([
      page.getByRole('main').getByText('Latecomer').waitFor({ state: 'detached' }),
      preview.getByText('Not found').waitFor(),
    ]);
  }
  assert.equal(await page.getByRole('main').getByRole('listitem').count(), 3);
});

browserTest(
  "an error page at an asset's address waits for the mend, and only then reloads",
  async (page, t) => {
    const pantry = oddPantry({ a: { 'index.scss': 'a { top: $gone }', 'assets/other.txt': '' } });
    const url = await servePreview(t, pantry);
    const mends = {
      '/a/assets/late.txt': { 'a/assets/late.txt': 'mended' },
      '/a/assets/index.css': { 'a/index.scss': '.mended { top: 0 }' },
    };
    let loads = 0;
    page.on('request', (request) => request.isNavigationRequest() && loads++);
    for (const [route, mend] of Object.entries(mends)) {
      loads = 0;
      await page.goto(url + route);
      // Nothing says that a reload is not coming.
      await delay(500);
      assert.equal(loads, 1, route);
      write(pantry.path, mend);
      await page.getByText('mended').waitFor();
    }
  },
);
