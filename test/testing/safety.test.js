// What both commands do with bad input, and what they leave behind.

const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { eventually } = require('../support/app');
const { BIN, runCli } = require('../support/cli');
const { commitAll, git } = require('../support/git');
const { output, run } = require('../support/run');
const { committedPantry, testInBrowser } = require('../support/testing');
const { ingredients, tempFolder, tree, write } = require('../support/tree');

const COMMANDS = { test: (ref) => ['test', '--since', ref], diff: (ref) => ['diff', ref] };
const BUTTON = { button: { 'index.hbs': '<button>a</button>' } };
const changedPantry = () => write(committedPantry(BUTTON), { 'button/index.hbs': '<p>b</p>' });

function assertOneSentence({ status, stdout, stderr }, pattern) {
  assert.match(stderr, pattern);
  assert.deepEqual([status, stdout, stderr.trim().split(/\n|\. /).length], [1, '', 1], stderr);
}

/** The bytes and the time of every file, those of `.git` included. */
const stateOf = (folder) =>
  fs.readdirSync(folder, { recursive: true }).map((name) => {
    const file = path.join(folder, name);
    const stats = fs.statSync(file);
    return [name, stats.isFile() && [stats.mtimeMs, fs.readFileSync(file, 'base64')]];
  });

for (const [name, argsFor] of Object.entries(COMMANDS)) {
  test(`${name} says how to fix a missing browser, repository or commit`, async () => {
    const folder = changedPantry();
    const withBrowser = (file) => runCli(folder, ...argsFor('main'), '--browser', file);
    assertOneSentence(await withBrowser('gone'), /no browser at "gone": pass --browser/);
    const notBrowser = write(tempFolder(), { browser: '' });
    assertOneSentence(await withBrowser(path.join(notBrowser, 'browser')), /does not start/);

    for (const ref of ['mian', 'main:button'])
      assertOneSentence(await runCli(folder, ...argsFor(ref)), /There is no commit ".*git fetch/);
    assertOneSentence(await runCli(folder, ...argsFor('main..HEAD')), /is a range: give one/);
    const plain = tree({ 'package.json': { name: 'ui' }, ...ingredients(BUTTON) });
    assertOneSentence(await runCli(plain, ...argsFor('main')), /not in a Git repository: run/);
    git(plain, 'init');
    assertOneSentence(await runCli(plain, ...argsFor('HEAD')), /no commit yet/);
    const noGit = run(process.execPath, [BIN, ...argsFor('main')], {
      cwd: folder,
      env: { PATH: '' },
    });
    assertOneSentence(noGit, /roux needs Git/);
  });

  testInBrowser(`${name} changes nothing in the working tree or the repository`, async () => {
    const folder = changedPantry();
    git(folder, 'stash');
    git(write(folder, { 'button/index.scss': 'p { color: navy }' }), 'add', '.');
    write(folder, {
      'button/index.hbs': '<p>c</p>',
      'new.txt': '',
      'package.json': { name: 'ui' },
    });
    const before = stateOf(folder);
    const { stdout } = await runCli(folder, ...argsFor('main'), '--json');
    assert.equal(JSON.parse(stdout).length, 1);
    assert.deepEqual(stateOf(folder), before);
  });

  testInBrowser(`Ctrl+C during ${name} leaves no process or temporary file`, async () => {
    const folder = write(committedPantry(BUTTON), { 'button/preview.js': 'for (;;);' });
    const temp = tempFolder();
    const options = { cwd: folder, env: { ...process.env, TMPDIR: temp }, stdio: 'ignore' };
    const child = spawn(process.execPath, [BIN, ...argsFor('main')], options);
    const processes = () =>
      output('ps', ['-A', '-ww', '-o', 'args='])
        .split('\n')
        .filter((line) => line.includes(temp));
    await eventually(() => processes().some((line) => line.includes('--type=renderer')));
    child.kill('SIGINT');
    assert.deepEqual(await once(child, 'exit'), [130, null]);
    await eventually(() => processes().length === 0);
    assert.deepEqual(fs.readdirSync(temp), []);
  });
}

test(
  'with no browser installed, the error says to install one',
  { skip: process.platform !== 'linux' },
  () => {
    const env = { PATH: '', CHROME_PATH: '', PLAYWRIGHT_BROWSERS_PATH: tempFolder() };
    const result = run(process.execPath, [BIN, 'test'], { cwd: committedPantry(BUTTON), env });
    assertOneSentence(result, /No Chrome, Edge or Chromium was found: install one/);
  },
);

testInBrowser('a shallow clone gets a git fetch that brings the commit', async () => {
  const origin = committedPantry(BUTTON);
  git(origin, 'tag', 'v1.0.0');
  git(origin, 'branch', 'release/old');
  const commit = git(origin, 'rev-parse', 'HEAD');
  commitAll(write(origin, { 'a.txt': '' }));
  const refs = [
    'origin/release/old',
    'release/old',
    'v1.0.0',
    'HEAD~1',
    commit,
    commit.slice(0, 9),
  ];
  for (const ref of refs) {
    const clone = tempFolder();
    git(clone, 'clone', '--depth=1', pathToFileURL(origin).href, '.');
    const result = await runCli(clone, 'diff', ref);
    assertOneSentence(result, /This shallow clone does not have/);
    git(clone, .../`git (fetch .*)`/.exec(result.stderr)[1].split(' '));
    assert.match((await runCli(clone, 'diff', ref)).stdout, /no difference/, ref);
  }
});
