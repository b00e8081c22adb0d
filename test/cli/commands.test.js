const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { roux } = require('../support/cli');
const { fixture, PLAIN } = require('../support/pantry');
const { tree, ingredients, ROOT } = require('../support/tree');

const ui = fixture('ui').path;
const json = (...args) => JSON.parse(roux(...args, '--json').stdout);
const pantry = (byName) => tree({ 'package.json': { name: 'ui' }, ...ingredients(byName) });

test('the pantry is the nearest package, the one named, or the working folder', () => {
  const [first] = json(path.join(ui, 'src/forms'), 'list');
  assert.deepEqual(Object.keys(first), [
    'name',
    'ingredientPath',
    'path',
    'description',
    'entryPoints',
  ]);
  assert.equal(first.ingredientPath, '@acme/ui/alert');
  assert.equal(
    json(ROOT, 'list', '--pantry', 'fixtures/shop')[0].ingredientPath,
    '@acme/shop/price',
  );
  assert.equal(
    json(path.join(tree(ingredients({ 'kit/a': {} })), 'kit'), 'list')[0].ingredientPath,
    'kit/a',
  );
});

test('resolve gives an ingredient or a path, here or in an installed pantry', () => {
  assert.equal(json(ui, 'resolve', '@acme/ui/forms/field').name, 'forms/field');
  assert.equal(
    json(fixture('shop').path, 'resolve', '@acme/ui/button', 'sass'),
    path.join(ROOT, 'node_modules/@acme/ui/src/button/index.scss'),
  );
});

test("a user's mistake gives a message and a hint, and no stack", () => {
  const { status, stdout, stderr } = roux(ui, 'resolve', '@acme/ui/buton');
  assert.deepEqual([status, stdout], [1, '']);
  assert.equal(
    stderr,
    'error: Pantry "@acme/ui" has no ingredient "buton"\nDid you mean "button"?\n',
  );
  assert.match(roux(ui, 'list', '--pantry', 'gone').stderr, /^error: Pantry .*gone does not exist/);
});

test('wrong usage exits 2', () => {
  const usages = [
    '',
    'lst',
    'list --nope',
    'list extra',
    'resolve button',
    'check --ignore nope',
    'graph --format svg',
    'graph --uses a --used-by b',
    'graph --uses a --format dot',
    'search',
    'search a --limit x',
    'new a --with css',
  ];
  for (const usage of usages) {
    const { status, stdout, stderr } = roux(ui, ...usage.split(' ').filter(Boolean));
    assert.deepEqual([status, stdout, stderr !== ''], [2, '', true], usage);
  }
});

test('--help has examples, and --version the version', () => {
  assert.match(roux(ui, '--help').stdout, /Examples:\n {2}roux list/);
  assert.match(roux(ui, 'check', '--help').stdout, /Examples:\n {2}roux check/);
  assert.equal(roux(ui, '--version').stdout, `${require('../../package.json').version}\n`);
});

describe('check', () => {
  for (const name of ['ui', 'shop']) {
    test(`the fixture ${name} passes --strict`, () =>
      assert.equal(roux(fixture(name).path, 'check', '--strict').status, 0));
  }

  test('errors fail, and warnings only with --strict', () => {
    const folder = pantry({ a: { 'ingredient.md': '', 'index.js': 'require("./x")' } });
    const statusWith = (...args) => roux(folder, 'check', ...args).status;
    assert.match(roux(folder, 'check').stdout, /^a\/index.js:1:9 {7}error {4}unresolved {2}"/);
    assert.equal(json(folder, 'check')[0].file, path.join(folder, 'a/index.js'));
    assert.equal(statusWith(), 1);
    assert.equal(statusWith('--ignore', 'unresolved'), 0);
    assert.equal(statusWith('--ignore', 'unresolved', '--strict'), 1);
    assert.equal(statusWith('--ignore', 'unresolved', '--ignore', 'empty-docs', '--strict'), 0);
  });
});

describe('graph', () => {
  const folder = pantry({
    a: PLAIN,
    b: { 'index.js': 'require("ui/a")' },
    c: { 'index.js': 'require("ui/b")', 'index.scss': '{' },
  });

  test('it answers questions transitively, and warns of what it could not read', () => {
    assert.deepEqual(Object.keys(json(folder, 'graph')), ['nodes', 'edges', 'order', 'cycles']);
    assert.deepEqual(json(folder, 'graph', '--uses', 'ui/c'), ['ui/a', 'ui/b']);
    assert.deepEqual(json(folder, 'graph', '--used-by', 'ui/a'), ['ui/b', 'ui/c']);
    const { stdout, stderr } = roux(folder, 'graph', '--affected', 'b/index.js', 'README.md');
    assert.equal(stdout, 'ui/b\nui/c\n');
    assert.match(stderr, /^warning: c\/index.scss:1:1 is left out of the graph/);
  });

  test('DOT and Mermaid quote names', () => {
    const odd = pantry({ end: PLAIN, 'a"]; <b>\\': { 'index.js': 'require("ui/end")' } });
    assert.ok(
      roux(odd, 'graph', '--format', 'dot').stdout.includes(
        '  "ui/a\\"]; <b>\\\\" -> "ui/end" [label="javaScript"];\n',
      ),
    );
    assert.equal(
      roux(odd, 'graph', '--format', 'mermaid').stdout,
      'flowchart LR\n  n0["ui/a#34;#93;#59;#32;#60;b#62;#92;"]\n  n1["ui/end"]\n  n0 --> n1\n',
    );
  });
});

test('search shows the passage that matched', () => {
  assert.equal(
    roux(ui, 'search', 'undone').stdout,
    '@acme/ui/button  For what cannot be undone.\n',
  );
  assert.deepEqual(
    json(ui, 'search', 'date', 'inpt', '--limit', '1').map((hit) => hit.ingredientPath),
    ['@acme/ui/forms/date-input'],
  );
});
