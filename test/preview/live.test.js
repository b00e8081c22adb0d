const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: delay } = require('node:timers/promises');
const express = require('express');
const { createPreview } = require('roux/preview');
const { browserTest } = require('../support/browser');
const { listen, servePreview, serving, oddPantry } = require('../support/serve');
const { tree, write } = require('../support/tree');

const BY_NAME = {
  icon: { 'index.hbs': '<i>one</i>', 'index.scss': '@use "../shared/size"; i { order: size.$n }' },
  card: {
    'index.hbs': '{{> ui/icon}}',
    'index.scss': '@use "ui/icon";',
    'preview.hbs': '<link rel="stylesheet" href="assets/index.css">{{> ingredient}}',
  },
  apart: { 'index.hbs': 'apart' },
};

async function openPage(page, t, route) {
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
    const { url, folder } = await openPage(page, t, '/card/preview');
    const others = [];
    for (const route of ['/apart/preview', '/apart/docs', '/']) {
      others.push(await page.context().newPage());
      await others.at(-1).goto(url + route);
      await others.at(-1).evaluate(() => (window.isSamePage = true));
    }

    write(folder, { 'icon/index.hbs': '<i>two</i>' });
    await page.getByText('two').waitFor();
    // Editors often save to a temporary file, and then rename it.
    for (const order of ['2', '3']) {
      write(folder, { 'shared/.swap': `$n: ${order};` });
      fs.renameSync(path.join(folder, 'shared/.swap'), path.join(folder, 'shared/_size.scss'));
      await hasOrder(page, order);
    }
    for (const other of others) assert.ok(await other.evaluate(() => window.isSamePage));
  },
);

browserTest('a page that starts broken recovers on a save anywhere', async (page, t) => {
  const { url, folder } = await openPage(page, t, '/apart/preview');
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
  const { folder } = await openPage(page, t, '/icon/docs');
  await page.getByLabel('Phone').check();
  write(folder, { 'icon/ingredient.md': 'Rewritten.' });
  await page.getByText('Rewritten.').waitFor();
  write(folder, { 'apart/index.hbs': '{{> ui/icon}}' });
  await page.getByRole('main').getByRole('link', { name: 'apart' }).waitFor();
  write(folder, { 'shared/_size.scss': '$n: 5;' });
  await page.waitForFunction(() => {
    const icon = window.frames[0]?.document.querySelector('i');
    return icon && getComputedStyle(icon).order === '5';
  });
  // A reload may still be under way.
  await page.getByRole('radio', { name: 'Phone', checked: true }).waitFor();
});

browserTest('ingredients that are added, deleted and put back show up', async (page, t) => {
  const { url, folder } = await openPage(page, t, '/');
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
  await page.waitForFunction(
    () => document.readyState === 'complete' && document.querySelectorAll('main li').length === 3,
  );
});

browserTest(
  "an error page at an asset's address waits for the fix, and only then reloads",
  async (page, t) => {
    const pantry = oddPantry({ a: { 'index.scss': 'a { top: $gone }', 'assets/other.txt': '' } });
    const url = await servePreview(t, pantry);
    const fixes = {
      '/a/assets/late.txt': { 'a/assets/late.txt': 'fixed' },
      '/a/assets/index.css': { 'a/index.scss': '.fixed { top: 0 }' },
    };
    let loads = 0;
    page.on('request', (request) => request.isNavigationRequest() && loads++);
    for (const [route, fix] of Object.entries(fixes)) {
      loads = 0;
      await page.goto(url + route);
      // There is no event for a reload that does not happen, so wait.
      await delay(500);
      assert.equal(loads, 1, route);
      write(pantry.path, fix);
      await page.getByText('fixed').waitFor();
    }
  },
);

browserTest('any number of frames load and reload', async (page, t) => {
  const pantry = oddPantry({ a: { 'index.hbs': 'old' } });
  const preview = await createPreview(pantry);
  t.after(preview.close);
  const frames = '<iframe src="/a/preview"></iframe>'.repeat(8);
  const host = express().get('/host', (request, response) => response.send(frames));
  await page.goto(`${await listen(t, host.use(preview.middleware))}/host`);
  for (const text of ['new', 'newer']) {
    write(pantry.path, { 'a/index.hbs': text });
    await page.waitForFunction(
      (expected) =>
        Array.from(window).every((frame) => frame.document.body?.innerText === expected),
      text,
    );
  }
});

browserTest('declarations, a swapped group and a late error all reload', async (page, t) => {
  const roux = { helpers: 'h.js', preview: { styles: 'p/all.css', template: 'p/page.hbs' } };
  const { url, folder } = await serving(
    t,
    { 'group/a': { 'index.hbs': '<i>{{say}}</i>' } },
    {
      'package.json': { name: 'ui', roux },
      'h.js': 'exports.say = () => "one";',
      'p/all.css': 'i { order: 1 }',
      'p/page.hbs': '{{> ingredient}}',
    },
  );
  await page.goto(`${url}/group/a/preview`);
  const saving = (files, text) => (write(folder, files), page.getByText(text).waitFor());
  await saving({ 'h.js': 'exports.say = () => "two";' }, 'two');
  await saving({ 'p/page.hbs': '{{> ingredient}} around' }, 'around');
  write(folder, { 'p/all.css': 'i { order: 2 }' });
  await hasOrder(page, '2');

  const [group, copy] = [path.join(folder, 'group'), tree({ 'a/ingredient.md': '' })];
  write(copy, { 'a/index.hbs': 'copied' });
  fs.renameSync(group, path.join(tree({}), 'old'));
  fs.renameSync(copy, group);
  await page.getByText('copied').waitFor();
  await saving({ 'group/a/index.hbs': 'edited' }, 'edited');
  await saving({ 'group/a/model.js': 'setTimeout(() => null.x, 500);' }, 'Nothing caught');
  await saving({ 'group/a/model.js': '' }, 'edited');
});

browserTest("compiler warnings are printed in the browser's console", async (page, t) => {
  const { url } = await serving(t, {
    a: { 'index.hbs': 'x', 'index.scss': '\n@warn "</script> 5%d";' },
  });
  const warning = page.waitForEvent('console', (message) => message.type() === 'warning');
  await page.goto(`${url}/a/preview`);
  const args = await Promise.all((await warning).args().map((each) => each.jsonValue()));
  assert.match(args.at(-1), /^a.index\.scss:2:1: .*<\/script> 5%d/);
});
