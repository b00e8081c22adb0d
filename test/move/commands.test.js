const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { runCli } = require('../support/cli');
const { PLAIN } = require('../support/pantry');
const { output } = require('../support/run');
const { snapshot } = require('../support/snapshot');
const { tree, write, under, ingredients } = require('../support/tree');

const pantry = () =>
  tree({
    'package.json': { name: 'ui' },
    ...ingredients({
      a: { ...PLAIN, 'part.hbs': '', 'assets/x.svg': '<svg/>' },
      b: {
        'index.hbs': '{{#> "../a"}}{{/"../a"}}{{> (which)}}',
        'index.js': '\uFEFF\timport "../a/index.js";\r\nimport "ui/aa";\r\n',
        'index.scss': '@use "../a/index";\nb { c: url(x.svg) }',
        'assets/x.svg': '<svg/>',
      },
    }),
  });

const filesIn = (folder) => Object.entries(snapshot(folder)).filter(([, text]) => text !== '/');

/** Checks that `git apply` of a dry run's diff gives the same files as the real run. */
async function expectSameAsDiff(...args) {
  const [folder, copy] = [pantry(), pantry()];
  const before = snapshot(copy);
  const dryRun = await runCli(copy, ...args, '--dry-run');
  assert.deepEqual(snapshot(copy), before);
  output('git', ['apply'], { cwd: copy, input: dryRun.stdout });
  const result = await runCli(folder, ...args);
  assert.deepEqual(filesIn(copy), filesIn(folder));
  assert.equal(dryRun.status, result.status);
  return { folder, ...result };
}

test('check --fix applies safe fixes, and reports the rest', async () => {
  assert.match((await runCli(pantry(), 'check')).stderr, /`roux check --fix` would fix 4 problems/);
  const { folder, status, stdout, stderr } = await expectSameAsDiff('check', '--fix');
  const read = (file) => fs.readFileSync(path.join(folder, 'b', file), 'utf8');
  assert.deepEqual(['index.hbs', 'index.js', 'index.scss'].map(read), [
    '{{#> "ui/a"}}{{/"ui/a"}}{{> (which)}}',
    '\uFEFF\timport "ui/a";\r\nimport "ui/aa";\r\n',
    '@use "ui/a" as index;\nb { c: url(assets/x.svg) }',
  ]);
  assert.equal(status, 1);
  assert.match(
    stderr,
    /^Fixed 4 problems in 3 files.\nScripts now .*`roux exports`.*\nSass now .*\n1 error, 0 warnings.\n$/,
  );
  assert.match(stdout, /^b.index.js:2:8 .* Did you mean "a"\?.*\n$/);
});

test('check --fix leaves an ignored rule alone, and prints the remaining problems as JSON', async () => {
  const folder = pantry();
  const { stdout } = await runCli(
    folder,
    'check',
    '--fix',
    '--json',
    '--ignore',
    'relative-ingredient',
  );
  assert.deepEqual(
    JSON.parse(stdout).map(({ rule }) => rule),
    ['unresolved'],
  );
  assert.match(snapshot(folder)['b/index.scss'], /^@use "..\/a\/index";/);
  assert.equal((await runCli(folder, 'check', '--dry-run')).status, 2);
});

test('a move keeps the exports map current, and --fix updates a stale one', async () => {
  const folder = pantry();
  await runCli(folder, 'exports');
  const files = JSON.parse((await runCli(folder, 'move', 'ui/a/', 'ui/g/c', '--json')).stdout);
  assert.ok(files.includes(path.join(folder, 'package.json')) && files.every(fs.existsSync));
  assert.ok(files.includes(path.join(folder, 'g/c/index.js')));
  assert.equal((await runCli(folder, 'exports', '--check')).status, 0);
  write(folder, ingredients({ d: PLAIN }));
  await runCli(folder, 'check', '--fix');
  assert.equal((await runCli(folder, 'exports', '--check')).status, 0);
});

test('move lists the files, and says what is left to do', async () => {
  const { status, stdout, stderr } = await expectSameAsDiff('move', 'a', 'g/c');
  assert.equal(status, 0);
  assert.deepEqual(stdout.split('\n').slice(2, 4), ['b/index.scss', 'g/c/assets/x.svg']);
  assert.match(stderr, /^Moved "ui\/a" to "ui\/g\/c", and rewrote 3 files.\nNot rewritten:\n/);
  assert.match(
    stderr,
    /b.index.hbs:1:25 +This name is computed.*\nOther packages that use "ui\/a"/,
  );
  assert.equal((await runCli(pantry(), 'move', 'a', '../c')).status, 2);
});

test("a diff shows a file's control characters as escapes", async () => {
  const folder = write(pantry(), { 'x.js': 'import "ui/a"; // \x1b[2J' });
  assert.match(
    (await runCli(folder, 'move', 'a', 'c', '--dry-run')).stdout,
    /"ui\/c"; \/\/ \\u001b\[2J/,
  );
});

test('with an exports map and pkg: URLs, a fixed pantry still works without roux', async () => {
  const folder = tree({
    'package.json': { name: 'ui' },
    ...ingredients({
      a: { 'index.js': 'console.log(require("../b"));', 'index.scss': '@use "../b";' },
      b: { 'index.js': 'module.exports = "b";', 'index.scss': '' },
      c: { 'index.scss': '@use "pkg:ui/b";' },
    }),
  });
  await runCli(folder, 'exports');
  assert.equal(
    (await runCli(folder, 'check', '--fix')).stderr,
    'Fixed 2 problems in 2 files.\nNo problems.\n',
  );
  assert.equal(output(process.execPath, ['a/index.js'], { cwd: folder }), 'b\n');
  assert.equal(snapshot(folder)['a/index.scss'], '@use "pkg:ui/b";');

  // A nearer manifest keeps Node from using the map.
  write(folder, { 'a/package.json': {}, 'a/index.js': 'require("../b");' });
  assert.match(
    (await runCli(folder, 'check', '--fix')).stderr,
    /Scripts now import ingredient paths/,
  );
});

test('move refuses the wrong pantry, and names --pantry', async () => {
  const byName = { a: { 'index.js': 'import "ui/g/b";' }, 'g/b': PLAIN };
  const root = tree({
    'package.json': { name: 'root', workspaces: ['packages/*'] },
    ...ingredients({ own: PLAIN }),
    'packages/ui/package.json': { name: 'ui' },
    ...under('packages/ui', ingredients(byName)),
    'packages/kit/package.json': { name: 'kit', roux: { pantryRoot: 'src' } },
    ...under('packages/kit/src', ingredients({ a: PLAIN })),
  });
  const before = snapshot(root);
  for (const [args, meant] of [
    ['packages/ui/g/b packages/ui/c', 'ui'],
    ['packages/ui packages/other', 'ui'],
    ['own packages/ui/own', 'ui'],
    ['b c --pantry packages/ui/g', 'ui'],
    ['a c --pantry packages/kit/src', 'kit'],
  ]) {
    const { status, stderr } = await runCli(root, 'move', ...args.split(' '));
    assert.equal(status, 1, args);
    assert.ok(stderr.includes(`--pantry ${path.join(root, 'packages', meant)},`), stderr);
  }
  assert.deepEqual(snapshot(root), before);
  assert.equal((await runCli(root, 'move', 'g/b', 'c', '--pantry', 'packages/ui')).status, 0);
});
