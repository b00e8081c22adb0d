const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const express = require('express');
const serveHandler = require('serve-handler');
const { buildCatalog } = require('roux/preview');
const { browserTest } = require('../support/browser');
const { fixture } = require('../support/pantry');
const { listen, oddPantry } = require('../support/serve');
const { tree, tempFolder, write, link, contentsOf } = require('../support/tree');

const linksInPage = () => ({
  href: location.href,
  links: [...document.querySelectorAll('a, iframe, form')].map(
    (it) => it.href ?? it.src ?? it.action,
  ),
});

browserTest(
  'under a sub-path, no link is broken, and search and variants work',
  async (page, t) => {
    const out = tempFolder();
    await buildCatalog({ ...fixture('ui'), out });
    const base = `${await listen(t, express().use('/deep/down', express.static(out, { index: false })))}/deep/down/`;
    const broken = [];
    page.on('response', (response) => response.status() >= 400 && broken.push(response.url()));

    const pages = new Set([`${base}index.html`]);
    const visited = new Set();
    for (const url of pages) {
      // A preview that has loaded in a frame needs no visit of its own.
      if (visited.has(url)) continue;
      await page.goto(url);
      for (const frame of page.frames().filter((each) => each.url().startsWith(base))) {
        await frame.waitForLoadState();
        const { href, links } = await frame.evaluate(linksInPage);
        visited.add(href);
        for (const each of links) pages.add(each.split('#')[0]);
      }
    }
    assert.deepEqual(broken, []);
    assert.equal(
      pages.size,
      Object.keys(contentsOf(out)).filter((name) => name.endsWith('.html')).length,
    );

    await page.goto(`${base}card/docs.html`);
    await page.getByRole('searchbox').fill('undone');
    await page.keyboard.press('Enter');
    await page
      .locator('li', { has: page.locator('mark') })
      .getByRole('link', { name: 'Button' })
      .click();
    assert.equal(
      await page.frameLocator('iframe').nth(1).getByRole('button').innerText(),
      'Not now',
    );
    assert.ok(!JSON.stringify(contentsOf(out)).includes(fixture('ui').path));
  },
);

browserTest('under `serve` on a sub-path, every page has its styles and links', async (page, t) => {
  const root = tempFolder();
  const pantry = oddPantry({ a: { 'index.hbs': '<p>a</p>', 'index.scss': 'p { order: 1 }' } });
  await buildCatalog({ ...pantry, out: path.join(root, 'deep/down') });
  const host = await listen(t, (request, response) =>
    serveHandler(request, response, { public: root }),
  );
  const isStyled = () => document.styleSheets[0]?.cssRules.length > 0;

  for (const start of ['', '/', '/index.html']) {
    await page.goto(`${host}/deep/down${start}`);
    assert.ok(await page.evaluate(isStyled), start);
  }
  await page.locator('.cards a').click();
  const paragraph = page.frameLocator('iframe').locator('p');
  await paragraph.waitFor();
  await page.waitForLoadState();
  assert.equal(await paragraph.evaluate((it) => getComputedStyle(it).order), '1');
  await page.getByRole('link', { name: 'Overview' }).click();
  await page.locator('.cards a').waitFor();
  await page.waitForLoadState();
  assert.ok(await page.evaluate(isStyled));
});

test('a site has a .nojekyll, so that GitHub Pages serves a group called _base', async () => {
  const pantry = oddPantry({ '_base/a': {} });
  const recorded = (out) => JSON.parse(contentsOf(out)['.roux-catalog']).files;
  const [fresh, users] = [tempFolder(), tree({ '.nojekyll': 'mine' })];
  for (const out of [fresh, fresh, users, users]) {
    await buildCatalog({ ...pantry, out });
    assert.ok(recorded(out).includes('_base/a/docs.html'));
    assert.deepEqual(
      [contentsOf(out)['.nojekyll'], recorded(out).includes('.nojekyll')],
      out === users ? ['mine', false] : ['', true],
    );
  }
});

test('it copies the public files and no others, and returns the files written', async () => {
  const files = {
    'assets/x/y.txt': '',
    'static/z.txt': '',
    'assets/.env': '',
    'assets/out': link('../ingredient.md'),
    'assets/x/loop': link('..'),
  };
  const out = path.join(tempFolder(), 'new/site');
  const progress = [];
  const written = await buildCatalog({
    ...oddPantry({ 'a #1': files, b: {} }),
    out,
    onProgress: (each) => progress.push(each),
  });
  const names = written.map((file) => path.relative(out, file));
  assert.deepEqual(
    names.filter((name) => name.startsWith('a #1')),
    ['a #1/assets/static/z.txt', 'a #1/assets/x/y.txt', 'a #1/docs.html', 'a #1/preview.html'],
  );
  assert.deepEqual(
    names,
    Object.entries(contentsOf(out)).flatMap(([name, text]) => (text === false ? [] : name)),
  );
  assert.deepEqual(progress, [
    { done: 1, total: 2 },
    { done: 2, total: 2 },
  ]);
});

test("a rebuild drops its own old files, and keeps anyone else's", async () => {
  const pantry = oddPantry({ a: {}, 'old/b': {} });
  const out = path.join(pantry.path, 'site');
  await buildCatalog({ ...pantry, out });
  write(out, { CNAME: 'mine', '.roux-staging-cut/x': '' });
  fs.rmSync(path.join(pantry.path, 'old'), { recursive: true });
  await buildCatalog({ ...pantry, out });
  assert.deepEqual(fs.readdirSync(out).sort(), [
    '.nojekyll',
    '.roux-catalog',
    '@roux',
    'CNAME',
    'a',
    'index.html',
  ]);

  write(out, { 'c/docs.html': 'mine' });
  write(pantry.path, { 'c/ingredient.md': '' });
  await assert.rejects(
    buildCatalog({ ...pantry, out }),
    /c\/docs.html is not from an earlier build/,
  );
  assert.equal(contentsOf(out)['c/docs.html'], 'mine');
});

test('a folder that version 1 of the record describes is replaced', async () => {
  const out = tree({
    '.roux-catalog': '{ "version": 1, "files": ["gone/docs.html", "index.html"] }',
    'gone/docs.html': '',
    'index.html': '',
  });
  await buildCatalog({ ...oddPantry({ a: {} }), out });
  assert.deepEqual(fs.readdirSync(out).sort(), [
    '.nojekyll',
    '.roux-catalog',
    '@roux',
    'a',
    'index.html',
  ]);
});

test('it refuses a folder that is not its own', async () => {
  const pantry = oddPantry({ a: {} });
  const refusals = [
    [tree({ 'index.html': 'mine' }), /not empty/],
    [tree({ '.roux-catalog': { version: 1, files: ['../x'] } }), /damaged/],
    [tree({ '.roux-catalog': { version: 2, files: [] } }), /later roux/],
    [pantry.path, /not empty/],
    [path.join(pantry.path, 'package.json'), /is a file/],
    [path.join(pantry.path, 'a/assets'), /inside the ingredient "ui\/a"/],
  ];
  const before = contentsOf(pantry.path);
  for (const [out, message] of refusals)
    await assert.rejects(buildCatalog({ ...pantry, out }), message);
  assert.deepEqual(contentsOf(pantry.path), before);
});

test('a failed build names each broken ingredient, and leaves the last output whole', async () => {
  const pantry = oddPantry({ a: {}, b: {}, c: {} });
  const out = tempFolder();
  await buildCatalog({ ...pantry, out });
  const before = contentsOf(out);
  write(pantry.path, {
    'a/index.scss': '\n.a { top: $x }',
    'b/index.hbs': 'new',
    'c/ingredient.md': '<preview modelpath="gone"></preview>',
  });
  const message =
    /^2 of 3 ingredients .*\nui\/a: .*index.scss:2:11: Undefined variable.\nui\/c: .*nothing at "gone"/;
  await assert.rejects(buildCatalog({ ...pantry, out }), { name: 'AggregateError', message });
  assert.deepEqual(contentsOf(out), before);

  await assert.rejects(buildCatalog({ ...pantry, out: path.join(out, 'new/site') }), { message });
  write(pantry.path, { 'package.json': { roux: { pantryRoot: 'typo' } } });
  await assert.rejects(buildCatalog({ ...pantry, out }), /no ingredient in .*typo/);
  assert.deepEqual(contentsOf(out), before);
});

test('a folder with only .git or .gitkeep is accepted, and no message suggests emptying a folder', async () => {
  const pantry = oddPantry({ a: {} });
  const out = tree({ '.git/HEAD': 'mine', '.gitkeep': '' });
  await buildCatalog({ ...pantry, out });
  assert.equal(contentsOf(out)['.git/HEAD'], 'mine');
  const { message } = await buildCatalog({ ...pantry, out: pantry.path }).catch((error) => error);
  assert.match(message, /Pick a new folder/);
  assert.doesNotMatch(message, /empty it/i);
});

test('of two builds into one folder, one is refused with a clear message', async () => {
  // The model waits for this file, so that one build cannot be over before the other begins.
  const gate = path.join(tempFolder(), 'gate');
  const model = `while (!require('fs').existsSync(${JSON.stringify(gate)}));`;
  const pantry = oddPantry({ a: { 'index.hbs': '', 'model.js': model } });
  const options = { ...pantry, out: path.join(tempFolder(), 'site') };
  const builds = [buildCatalog(options), buildCatalog(options)];
  await assert.rejects(Promise.race(builds), { message: /^Another build is writing to/ });
  fs.writeFileSync(gate, '');
  await Promise.any(builds);
  assert.deepEqual(fs.readdirSync(options.out).sort(), [
    '.nojekyll',
    '.roux-catalog',
    '@roux',
    'a',
    'index.html',
  ]);
});

test('a disk that fills up, in staging or in the swap, leaves the last site whole', async (t) => {
  const pantry = oddPantry({ a: { 'index.hbs': 'old' }, 'gone/b': {} });
  const out = tempFolder();
  await buildCatalog({ ...pantry, out });
  const before = contentsOf(out);
  fs.rmSync(path.join(pantry.path, 'gone'), { recursive: true });
  write(pantry.path, { 'a/index.hbs': 'new', 'added/ingredient.md': '' });
  for (const [method, call] of [
    ['writeFileSync', 3],
    ['renameSync', 2],
    ['renameSync', 16],
  ]) {
    const { mock } = t.mock.method(fs, method);
    mock.mockImplementationOnce(() => {
      throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
    }, call);
    await assert.rejects(buildCatalog({ ...pantry, out }), /^Error: .* is as it was: ENOSPC/);
    mock.restore();
    assert.deepEqual(contentsOf(out), before);
  }
});

test('one broken script among many is the only one named', async () => {
  const script = (source) => ({ 'index.js': source });
  const pantry = oddPantry({
    a: script('exports.a = 1;'),
    b: script('var 1;'),
    c: { 'preview.js': 'c();' },
  });
  const out = tempFolder();
  await assert.rejects(buildCatalog({ ...pantry, out }), /1 of 3 .*\nui\/b: .*index.js:1:5/);
  write(pantry.path, { 'b/index.js': 'exports.b = 2;' });
  await buildCatalog({ ...pantry, out });
  const site = contentsOf(out);
  assert.match(site['b/assets/index.js'], /var ingredientExports[^]*\.b = 2/);
  assert.doesNotMatch(site['c/assets/index.js'], /ingredientExports/);
  assert.deepEqual(JSON.parse(site['a/assets/index.js.map']).sources, ['a/index.js']);
});

test('a variant that fails shows no absolute path', async () => {
  const root = tree({
    'ui/a/ingredient.md': 'Text.',
    'ui/a/index.hbs': '{{text}}',
    'ui/a/model.js': `const reading = (file) => ({
        text: () => require('node:fs').readFileSync(require('node:path').join(__dirname, file)),
      });
      exports.variants = { inside: reading('gone.txt'), outside: reading('../../gone.txt') };`,
  });
  const out = tempFolder();
  await buildCatalog({ name: 'ui', path: path.join(root, 'ui'), out });
  const site = Object.values(contentsOf(out)).join();
  assert.match(site, /ENOENT.*;a.gone\.txt[^]*ENOENT.*;\.\..gone\.txt/);
  assert.ok(!site.includes(root));
});
