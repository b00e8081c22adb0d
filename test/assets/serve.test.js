const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const express = require('express');
const { initialize } = require('roux');
const { copyAssets, serveAssets } = require('roux/assets');
const { listen, oddPantry, get } = require('../support/serve');
const { tempFolder, tree, ingredients, link, contentsOf } = require('../support/tree');

const pantry = oddPantry(
  {
    'forms/a': {
      'assets/é x.svg': '<svg/>',
      'assets/film.mp4': '0123456789',
      'static/y.txt': 'y',
      'index.hbs': 'SECRET',
      'assets/.env': 'SECRET',
      'assets/out.txt': link('../index.hbs'),
    },
  },
  { 'assets/top.txt': 'SECRET' },
);

test('serveAssets serves only public files, and calls next for anything else', async (t) => {
  const app = express().use('/cdn', serveAssets([pantry.path]));
  const url = await listen(
    t,
    app.use((request, response) => response.send('next')),
  );
  const svg = await get(url, '/cdn/ui/forms/a/assets/%C3%A9%20x.svg?v=1');
  assert.deepEqual([svg.body, svg.headers['content-type']], ['<svg/>', 'image/svg+xml']);
  const inAssets = ['.env', 'out.txt', '../index.hbs', '%2e%2e%2findex.hbs', '%', '', 'gone.svg'];
  const others = [
    'ui/forms/a/index.hbs',
    'ui/assets/top.txt',
    'other/a/assets/x',
    'ui/package.json',
  ];
  for (const urlPath of [...inAssets.map((each) => `ui/forms/a/assets/${each}`), ...others])
    assert.equal((await get(url, `/cdn/${urlPath}`)).body, 'next', urlPath);
});

test('serveAssets supports range and conditional requests, however the pantry is given', async (t) => {
  for (const pantries of [initialize(pantry), [await initialize(pantry)], { ui: pantry.path }]) {
    const url = await listen(t, serveAssets(pantries));
    const ask = (headers) => get(url, '/ui/forms/a/assets/film.mp4', headers);
    const { status, body, headers } = await ask({ range: 'bytes=0-1' });
    assert.deepEqual([status, body, headers['content-range']], [206, '01', 'bytes 0-1/10']);
    assert.equal((await ask({ 'if-none-match': headers.etag })).status, 304);
    assert.equal((await ask({ range: 'bytes=50-' })).status, 416);
    assert.equal((await get(url, '/')).status, 404);
  }
});

test('copyAssets copies the public files, can run again, and refuses to write into the pantry', async () => {
  const out = tempFolder();
  await copyAssets([pantry.path], out);
  const written = await copyAssets([pantry.path], out);
  const folder = path.join(out, 'ui/forms/a/assets');
  assert.deepEqual(
    written,
    ['film.mp4', 'static/y.txt', 'é x.svg'].map((name) => path.join(folder, name)),
  );
  assert.equal(contentsOf(folder)['é x.svg'], '<svg/>');
  await assert.rejects(copyAssets([pantry.path], path.join(pantry.path, 'forms/a')), /inside/);
});

test('copyAssets refuses a symlink in `out` that points into an ingredient', async () => {
  const source = tree({
    'package.json': { name: 'ui' },
    ...ingredients({ a: { 'assets/deep/x.svg': 'a' }, b: { 'assets/deep/x.svg': 'b' } }),
  });
  const before = contentsOf(source);
  for (const [name, target] of [
    ['ui/a/assets/deep', 'a/assets/deep'],
    ['ui/a', 'b'],
  ]) {
    const out = tree({ [name]: link(path.join(source, target)) });
    await assert.rejects(copyAssets([source], out), /which is inside the ingredient/);
  }
  assert.deepEqual(contentsOf(source), before);
});

test('a missing pantry or an invalid argument throws synchronously', () => {
  assert.throws(() => serveAssets(['no-such-pantry']), { code: 'ROUX_PANTRY_NOT_FOUND' });
  assert.throws(() => serveAssets([1]), /`pantries`/);
  assert.throws(() => copyAssets([pantry.path]), /`out`/);
});
