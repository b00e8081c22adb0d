const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { roux } = require('../support/cli');
const { oddPantry, get, spawnPreview } = require('../support/serve');

const HELPERS = { 'one.js': 'exports.one = () => 1;', 'two.js': 'exports.two = () => 2;' };
const withHelpers = ['--helpers', 'one.js', '--helpers', './two'];
const folder = oddPantry({ a: { 'index.hbs': '[{{one}}{{two 0}}]' } }, HELPERS).path;

test('preview binds the loopback address, takes helpers, and refuses a foreign Host', async (t) => {
  const { url, stop } = await spawnPreview(folder, ...withHelpers);
  t.after(stop);
  const { hostname, port } = new URL(url);
  assert.equal(hostname, '127.0.0.1');
  assert.match((await get(url, '/a/preview', { host: `localhost:${port}` })).body, /\[12\]/);
  for (const host of ['example.test', `localhost.example.test:${port}`, `127.0.0.1.example.test`]) {
    assert.equal((await get(url, '/', { host })).status, 403);
  }
  const second = roux(folder, 'preview', '--port', port);
  assert.deepEqual(
    [second.status, second.stderr],
    [1, `error: Port ${port} is in use. Pick another with --port; 0 picks a free one.\n`],
  );
});

test('build shows progress, and exits 1 with the cause when an ingredient is broken', () => {
  const failed = roux(folder, 'build', '--out', 'site');
  assert.equal(failed.status, 1);
  assert.match(
    failed.stderr,
    /^ui\/a: a\/index.hbs:1:9: Missing helper: "two". Add it with --helpers/m,
  );

  const { status, stdout, stderr } = roux(folder, 'build', '--out', 'site', ...withHelpers);
  assert.deepEqual(
    [status, stdout, stderr],
    [0, 'Wrote 8 files to site\n', 'Building: 1 of 1 ingredient\n'],
  );
  assert.match(fs.readFileSync(path.join(folder, 'site/a/preview.html'), 'utf8'), /\[12\]/);
});

test('what a model leaves running neither ends a preview nor holds up a build', async (t) => {
  const lingering = 'setInterval(() => {}, 1000);';
  const pantry = oddPantry({ a: { 'model.js': lingering } }).path;
  assert.equal(roux(pantry, 'build', '--out', 'site').status, 0);

  fs.writeFileSync(path.join(pantry, 'a/model.js'), 'Promise.reject(new Error("stray"));');
  const { url, stop } = await spawnPreview(pantry);
  t.after(stop);
  await get(url, '/a/preview');
  assert.equal((await get(url, '/')).status, 200);
});

test('wrong usage exits 2', () => {
  for (const usage of ['build', 'build --out x --json', 'preview --json', 'preview --port 70000']) {
    assert.equal(roux(folder, ...usage.split(' ')).status, 2, usage);
  }
});
