const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { roux, runCli } = require('../support/cli');
const { fixture, PLAIN } = require('../support/pantry');
const { tree, ingredients, ROOT } = require('../support/tree');

const ui = fixture('ui').path;
const json = async (...args) => JSON.parse((await runCli(...args, '--json')).stdout);
const pantry = (byName) => tree({ 'package.json': { name: 'ui' }, ...ingredients(byName) });

test('the pantry is the nearest package, the --pantry folder, or the working directory', async () => {
  const [first] = await json(path.join(ui, 'src/forms'), 'list');
  assert.deepEqual(Object.keys(first), [
    'name',
    'ingredientPath',
    'path',
    'description',
    'entryPoints',
    'parameters',
  ]);
  assert.equal(first.ingredientPath, '@acme/ui/alert');
  assert.equal(
    (await json(ROOT, 'list', '--pantry', 'fixtures/shop'))[0].ingredientPath,
    '@acme/shop/price',
  );
  assert.equal(
    (await json(path.join(tree(ingredients({ 'kit/a': {} })), 'kit'), 'list'))[0].ingredientPath,
    'kit/a',
  );
});

test('resolve prints an ingredient or a path, from this pantry or an installed one', async () => {
  assert.equal((await json(ui, 'resolve', '@acme/ui/forms/field')).name, 'forms/field');
  assert.equal(
    await json(fixture('shop').path, 'resolve', '@acme/ui/button', 'sass'),
    path.join(ROOT, 'node_modules/@acme/ui/src/button/index.scss'),
  );
});

test('an error prints a message and a hint, without a stack trace', async () => {
  const { status, stdout, stderr } = roux(ui, 'resolve', '@acme/ui/buton');
  assert.deepEqual([status, stdout], [1, '']);
  assert.equal(
    stderr,
    'error: Pantry "@acme/ui" has no ingredient "buton"\nDid you mean "button"?\n',
  );
  assert.match(
    (await runCli(ui, 'list', '--pantry', 'gone')).stderr,
    /^error: Pantry .*gone does not exist/,
  );
});

test('incorrect usage exits with 2', async () => {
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
    const { status, stdout, stderr } = await runCli(ui, ...usage.split(' ').filter(Boolean));
    assert.deepEqual([status, stdout, stderr !== ''], [2, '', true], usage);
  }
});

test('--help has examples, and --version prints the version', async () => {
  assert.match((await runCli(ui, '--help')).stdout, /Examples:\n {2}roux list/);
  assert.match((await runCli(ui, 'check', '--help')).stdout, /Examples:\n {2}roux check/);
  assert.equal(
    (await runCli(ui, '--version')).stdout,
    `${require('../../package.json').version}\n`,
  );
});

describe('check', () => {
  for (const name of ['ui', 'shop']) {
    test(`the fixture ${name} passes --strict`, async () =>
      assert.equal((await runCli(fixture(name).path, 'check', '--strict')).status, 0));
  }

  test('errors fail the command; warnings do so only with --strict', async () => {
    const folder = pantry({ a: { 'ingredient.md': '', 'index.js': 'require("./x")' } });
    const statusWith = async (...args) => (await runCli(folder, 'check', ...args)).status;
    assert.match(
      (await runCli(folder, 'check')).stdout,
      /^a\/index.js:1:9 {7}error {4}unresolved {2}"/,
    );
    assert.equal((await json(folder, 'check'))[0].file, path.join(folder, 'a/index.js'));
    assert.equal(await statusWith(), 1);
    assert.equal(await statusWith('--ignore', 'unresolved'), 0);
    assert.equal(await statusWith('--ignore', 'unresolved', '--strict'), 1);
    assert.equal(
      await statusWith('--ignore', 'unresolved', '--ignore', 'empty-docs', '--strict'),
      0,
    );
  });
});

describe('graph', () => {
  const folder = pantry({
    a: PLAIN,
    b: { 'index.js': 'require("ui/a")' },
    c: { 'index.js': 'require("ui/b")', 'index.scss': '{' },
  });

  test('queries are transitive, and unreadable files get a warning', async () => {
    assert.deepEqual(Object.keys(await json(folder, 'graph')), [
      'nodes',
      'edges',
      'order',
      'cycles',
    ]);
    assert.deepEqual(await json(folder, 'graph', '--uses', 'ui/c'), ['ui/a', 'ui/b']);
    assert.deepEqual(await json(folder, 'graph', '--used-by', 'ui/a'), ['ui/b', 'ui/c']);
    const { stdout, stderr } = await runCli(
      folder,
      'graph',
      '--affected',
      'b/index.js',
      'README.md',
    );
    assert.equal(stdout, 'ui/b\nui/c\n');
    assert.match(stderr, /^warning: c\/index.scss:1:1 is left out of the graph/);
  });

  test('edges from the shared preview files are not drawn, but queries still use them', async () => {
    const shared = tree({
      'package.json': {
        name: 'ui',
        roux: { preview: { styles: './page.scss', script: './page.js' }, helpers: './helpers.js' },
      },
      'page.scss': '@use "ui/a"; @use "ui/b"; @use "ui/c"; @use "./broken";',
      'broken.scss': '{',
      'page.js': 'require("ui/a");',
      'helpers.js': 'require("ui/b");',
      ...ingredients({
        a: { ...PLAIN, 'index.hbs': 'a' },
        b: { ...PLAIN, 'index.scss': '@use "ui/a";', 'index.hbs': 'b' },
        c: { ...PLAIN, 'index.hbs': 'c', 'preview.hbs': '{{> ui/b}}' },
      }),
    });
    const draw = (format) => runCli(shared, 'graph', '--format', format);
    const arrowsIn = async (format) => (await draw(format)).stdout.match(/\S+ -[-.]*> [^\s;]+/g);

    const { stdout, stderr } = await draw('text');
    assert.equal(stdout, 'ui/a\nui/b\n  ui/a  sass\nui/c\n  ui/b  handlebars (preview only)\n');
    assert.match(stderr, /^warning: broken.scss:1:1 is left out/);
    assert.deepEqual(await arrowsIn('dot'), ['"ui/b" -> "ui/a"', '"ui/c" -> "ui/b"']);
    assert.deepEqual(await arrowsIn('mermaid'), ['n1 --> n0', 'n2 -.-> n1']);

    const all = ['ui/a', 'ui/b', 'ui/c'];
    for (const file of ['c/index.scss', 'page.scss', 'helpers.js']) {
      assert.deepEqual(await json(shared, 'graph', '--affected', file), all, file);
    }
    const { edges } = await json(shared, 'graph');
    assert.ok(edges.some(({ from, to }) => from === 'ui/a' && to === 'ui/c'));
  });

  test('DOT and Mermaid quote names', async () => {
    const odd = pantry({ end: PLAIN, 'a"]; <b>\\': { 'index.js': 'require("ui/end")' } });
    assert.ok(
      (await runCli(odd, 'graph', '--format', 'dot')).stdout.includes(
        '  "ui/a\\"]; <b>\\\\" -> "ui/end" [label="javaScript"];\n',
      ),
    );
    assert.equal(
      (await runCli(odd, 'graph', '--format', 'mermaid')).stdout,
      'flowchart LR\n  n0["ui/a#34;#93;#59;#32;#60;b#62;#92;"]\n  n1["ui/end"]\n  n0 --> n1\n',
    );
  });
});

test('search shows the passage that matched', async () => {
  assert.equal(
    (await runCli(ui, 'search', 'undone')).stdout,
    '@acme/ui/button  For what cannot be undone.\n',
  );
  assert.deepEqual(
    (await json(ui, 'search', 'date', 'inpt', '--limit', '1')).map((hit) => hit.ingredientPath),
    ['@acme/ui/forms/date-input'],
  );
});
