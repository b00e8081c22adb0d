const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { roux, runCli, BIN } = require('../support/cli');
const { oddPantry, get, spawnPreview } = require('../support/serve');
const { contentsOf, write } = require('../support/tree');

const HELPERS = { 'one.js': 'exports.one = () => 1;', 'two.js': 'exports.two = () => 2;' };
const withHelpers = ['--helpers', 'one.js', '--helpers', './two'];
const folder = oddPantry({ a: { 'index.hbs': '[{{one}}{{two 0}}]' } }, HELPERS).path;

test('preview listens on loopback, loads helpers, and rejects other Host headers', async (t) => {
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
    [0, 'Wrote 9 files to site\n', 'Building: 1 of 1 ingredient\n'],
  );
  assert.match(fs.readFileSync(path.join(folder, 'site/a/preview.html'), 'utf8'), /\[12\]/);
});

test('a timer or unhandled rejection in a model does not block a build or stop a preview', async (t) => {
  const lingering = 'setInterval(() => {}, 1000);';
  const pantry = oddPantry({ a: { 'model.js': lingering } }).path;
  assert.equal(roux(pantry, 'build', '--out', 'site').status, 0);

  fs.writeFileSync(path.join(pantry, 'a/model.js'), 'Promise.reject(new Error("stray"));');
  const { url, stop } = await spawnPreview(pantry);
  t.after(stop);
  await get(url, '/a/preview');
  assert.equal((await get(url, '/')).status, 200);
});

test('incorrect usage exits with 2', async () => {
  for (const usage of [
    'build',
    'build --out x --json',
    'preview --json',
    'preview --port 70000',
    'preview --time-limit 0',
  ]) {
    assert.equal((await runCli(folder, ...usage.split(' '))).status, 2, usage);
  }
});

function startBuild(cwd) {
  const child = spawn(process.execPath, [BIN, 'build', '--out', 'site'], { cwd });
  return { child, ended: once(child, 'exit') };
}

test('a build still writes the site if stdout and stderr are closed', async () => {
  const pantry = oddPantry({ a: { 'model.js': 'console.log(1); console.error(2);' }, b: {} }).path;
  const { child, ended } = startBuild(pantry);
  child.stdout.destroy();
  child.stderr.destroy();
  assert.deepEqual(await ended, [0, null]);
  assert.ok(fs.existsSync(path.join(pantry, 'site/b/docs.html')));
});

test('Ctrl+C leaves the previous site intact, and a build can start after a kill', async () => {
  const pantry = oddPantry({ a: {} }).path;
  const site = path.join(pantry, 'site');
  roux(pantry, 'build', '--out', 'site');
  const before = contentsOf(site);
  write(pantry, {
    'a/model.js': 'console.log("running"); module.exports = new Promise(() => {});',
  });
  for (const signal of ['SIGINT', 'SIGKILL']) {
    const { child, ended } = startBuild(pantry);
    await once(child.stdout, 'data');
    if (signal === 'SIGINT')
      assert.match(roux(pantry, 'build', '--out', 'site').stderr, /Another build is writing/);
    child.kill(signal);
    assert.deepEqual(await ended, [null, signal]);
    if (signal === 'SIGINT') assert.deepEqual(contentsOf(site), before);
  }
  const { stderr } = roux(pantry, 'build', '--out', 'site', '--time-limit', '0.2');
  assert.match(stderr, /ui\/a: a\/model.js: It did not finish in 0.2 seconds/);
  assert.deepEqual(contentsOf(site), before);
});
