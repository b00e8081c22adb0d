const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { roux } = require('../support/cli');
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

/** Holds a dry run's diff against the real run, with Git as the judge. */
function expectSameAsDiff(...args) {
  const [folder, copy] = [pantry(), pantry()];
  const before = snapshot(copy);
  const dryRun = roux(copy, ...args, '--dry-run');
  assert.deepEqual(snapshot(copy), before);
  output('git', ['apply'], { cwd: copy, input: dryRun.stdout });
  const result = roux(folder, ...args);
  assert.deepEqual(filesIn(copy), filesIn(folder));
  assert.equal(dryRun.status, result.status);
  return { folder, ...result };
}

test('check --fix applies safe fixes, and reports the rest', () => {
  assert.match(roux(pantry(), 'check').stderr, /`roux check --fix` would fix 4 problems/);
  const { folder, status, stdout, stderr } = expectSameAsDiff('check', '--fix');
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

test('check --fix leaves an ignored rule alone, and gives what is left as JSON', () => {
  const folder = pantry();
  const { stdout } = roux(folder, 'check', '--fix', '--json', '--ignore', 'relative-ingredient');
  assert.deepEqual(
    JSON.parse(stdout).map(({ rule }) => rule),
    ['unresolved'],
  );
  assert.match(snapshot(folder)['b/index.scss'], /^@use "..\/a\/index";/);
  assert.equal(roux(folder, 'check', '--dry-run').status, 2);
});

test('a move keeps the map current, and --fix updates a stale one', () => {
  const folder = pantry();
  roux(folder, 'exports');
  const files = JSON.parse(roux(folder, 'move', 'ui/a/', 'ui/g/c', '--json').stdout);
  assert.ok(files.includes(path.join(folder, 'package.json')) && files.every(fs.existsSync));
  assert.ok(files.includes(path.join(folder, 'g/c/index.js')));
  assert.equal(roux(folder, 'exports', '--check').status, 0);
  write(folder, ingredients({ d: PLAIN }));
  roux(folder, 'check', '--fix');
  assert.equal(roux(folder, 'exports', '--check').status, 0);
});

test('move lists the files, and says what is left to do', () => {
  const { status, stdout, stderr } = expectSameAsDiff('move', 'a', 'g/c');
  assert.equal(status, 0);
  assert.deepEqual(stdout.split('\n').slice(2, 4), ['b/index.scss', 'g/c/assets/x.svg']);
  assert.match(stderr, /^Moved "ui\/a" to "ui\/g\/c", and rewrote 3 files.\nNot rewritten:\n/);
  assert.match(
    stderr,
    /b.index.hbs:1:25 +This name is computed.*\nOther packages that use "ui\/a"/,
  );
  assert.equal(roux(pantry(), 'move', 'a', '../c').status, 2);
});

test("a diff shows a file's control characters as escapes", () => {
  const folder = write(pantry(), { 'x.js': 'import "ui/a"; // \x1b[2J' });
  assert.match(roux(folder, 'move', 'a', 'c', '--dry-run').stdout, /"ui\/c"; \/\/ \\u001b\[2J/);
});

test('with a map and pkg: URLs, --fix leaves a pantry that still needs no roux', () => {
  const folder = tree({
    'package.json': { name: 'ui' },
    ...ingredients({
      a: { 'index.js': 'console.log(require("../b"));', 'index.scss': '@use "../b";' },
      b: { 'index.js': 'module.exports = "b";', 'index.scss': '' },
      c: { 'index.scss': '@use "pkg:ui/b";' },
    }),
  });
  roux(folder, 'exports');
  assert.equal(
    roux(folder, 'check', '--fix').stderr,
    'Fixed 2 problems in 2 files.\nNo problems.\n',
  );
  assert.equal(output(process.execPath, ['a/index.js'], { cwd: folder }), 'b\n');
  assert.equal(snapshot(folder)['a/index.scss'], '@use "pkg:ui/b";');

  // A nearer manifest keeps Node from using the map.
  write(folder, { 'a/package.json': {}, 'a/index.js': 'require("../b");' });
  assert.match(roux(folder, 'check', '--fix').stderr, /Scripts now import ingredient paths/);
});

test('move refuses the wrong pantry, and names --pantry', () => {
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
    const { status, stderr } = roux(root, 'move', ...args.split(' '));
    assert.equal(status, 1, args);
    assert.ok(stderr.includes(`--pantry ${path.join(root, 'packages', meant)},`), stderr);
  }
  assert.deepEqual(snapshot(root), before);
  assert.equal(roux(root, 'move', 'g/b', 'c', '--pantry', 'packages/ui').status, 0);
});
