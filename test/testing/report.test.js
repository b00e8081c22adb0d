const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const express = require('express');
const { PNG } = require('pngjs');
const { browserTest, expectAccessible } = require('../support/browser');
const { runCli } = require('../support/cli');
const { listen } = require('../support/serve');
const { committedPantry, testInBrowser } = require('../support/testing');
const { contentsOf, edit, ingredients, tempFolder, tree, write } = require('../support/tree');

const NAME = '<img src=x onerror="throw 1">';

async function reportOf(t, folder) {
  const out = tempFolder();
  await runCli(folder, 'diff', 'main', '--out', out);
  return `${await listen(t, express().use('/report', express.static(out)))}/report/index.html`;
}

browserTest('the report shows and explains each difference, and is accessible', async (page, t) => {
  const model = { text: 'a', variants: { [NAME]: { text: 'b' }, alike: {} } };
  const folder = committedPantry(
    {
      box: {
        'index.hbs': '<div></div>',
        'index.scss': '@use "../tokens"; div { width: 10px; height: 20px; background: tokens.$a }',
      },
      broken: { 'index.hbs': '<p>a</p>' },
      gone: { 'index.hbs': '<p>a</p>' },
      text: {
        'index.hbs': '<p>{{text}}</p>',
        'model.js': `module.exports = ${JSON.stringify(model)}`,
      },
      varies: { 'index.hbs': '<script>document.write(crypto.randomUUID())</script>' },
    },
    { '_tokens.scss': '$a: red;' },
  );
  fs.rmSync(path.join(folder, 'gone'), { recursive: true });
  edit(folder, '_tokens.scss', 'red', 'blue');
  write(folder, {
    ...ingredients({ fresh: { 'index.hbs': '<p>a</p>' } }),
    'broken/model.js': `throw new Error('${NAME}');`,
    'text/index.hbs': '<p>{{text}}</p><script>throw 2</script>',
    'varies/index.scss': '.unused { color: red }',
  });
  await expectAccessible(page, await reportOf(t, folder));

  const section = (name) => page.locator(`section:has(h2:text-is("${name}"))`);
  const textsOf = (name, selector) => section(name).locator(selector).allTextContents();
  const statuses = ['changed', 'changed', 'added', 'removed', 'changed', 'changed', 'unstable'];
  assert.deepEqual(await page.locator('article .status').allTextContents(), statuses);
  assert.deepEqual(await textsOf('box', '.files code'), ['_tokens.scss']);
  assert.deepEqual(await textsOf('gone', '.files code'), ['gone/index.hbs']);
  assert.deepEqual(await textsOf('box', 'figcaption'), ['Before', 'After', 'Changed pixels']);
  assert.deepEqual(await textsOf('text', 'h3'), ['Default · alike', NAME]);
  assert.match((await textsOf('text', '.line-added')).join(), /<script>throw 2<\/script>/);
  assert.ok((await textsOf('broken', '.error'))[0].includes(NAME));

  const counts = [];
  const colors = [0xff0000ff, 0x0000ffff, 0xe60078ff];
  for (const [index, image] of (await section('box').locator('img').all()).entries()) {
    const response = await fetch(await image.evaluate(({ src }) => src));
    const { data } = PNG.sync.read(Buffer.from(await response.arrayBuffer()));
    const pixels = Array.from({ length: data.length / 4 }, (_, at) => data.readUInt32BE(at * 4));
    counts.push(pixels.filter((pixel) => pixel === colors[index]).length);
  }
  assert.deepEqual(counts, [200, 200, 200]);
});

browserTest('a report of no difference says so', async (page, t) => {
  await expectAccessible(page, await reportOf(t, committedPantry({ a: { 'index.hbs': 'a' } })));
  assert.match(await page.textContent('main'), /No variant differs, of 1./);
});

testInBrowser('a report replaces the last one, and is not a change itself', async () => {
  const folder = write(committedPantry({ a: { 'index.hbs': 'a' } }), { 'a/index.hbs': 'b' });
  await runCli(folder, 'diff', 'main', '--out', 'report');
  assert.equal(fs.readdirSync(path.join(folder, 'report/pictures')).length, 3);
  write(folder, { 'a/index.hbs': 'a' });
  assert.equal((await runCli(folder, 'diff', 'main', '--out', 'report')).status, 0);
  assert.ok(!fs.existsSync(path.join(folder, 'report/pictures')));
});

testInBrowser("--out refuses a folder with other files, or an ingredient's", async () => {
  const folder = committedPantry({ a: { 'index.hbs': 'a' } });
  const out = tree({ 'index.html': 'Mine' });
  const { status, stderr } = await runCli(folder, 'diff', 'main', '--out', out);
  assert.ok(status !== 0 && stderr.includes(out), stderr);
  assert.deepEqual(contentsOf(out), { 'index.html': 'Mine' });
  const inside = await runCli(folder, 'diff', 'main', '--out', 'a/report');
  assert.match(inside.stderr, /is inside the ingredient "ui\/a"/);
});
