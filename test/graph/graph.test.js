const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const fc = require('fast-check');
const { initialize } = require('roux');
const { check } = require('roux/check');
const { buildGraph } = require('roux/graph');
const { pantryOf, fixture, PLAIN } = require('../support/pantry');
const { tree, link, under, ingredients, installed } = require('../support/tree');

const using = (...names) => ({
  'index.js': names.map((name) => `require('ui/${name}');`).join('\n'),
});
const graphOf = async (...args) => buildGraph(await pantryOf(...args));

test('it follows references into other pantries, by language and in both directions', async () => {
  const graph = await buildGraph(await initialize(fixture('shop')));
  assert.ok(graph.nodes.includes('@acme/ui/icon') && !graph.nodes.includes('@acme/ui/disclosure'));
  assert.deepEqual(graph.dependenciesOf('@acme/shop/product', { language: 'javaScript' }), [
    '@acme/ui/alert',
  ]);
  assert.deepEqual(graph.dependentsOf('@acme/ui/icon'), ['@acme/ui/button']);
  assert.deepEqual(graph.dependentsOf('@acme/ui/icon', { transitive: true }), [
    '@acme/shop/product',
    '@acme/ui/alert',
    '@acme/ui/button',
    '@acme/ui/card',
  ]);
  assert.deepEqual(graph.edges[0], {
    from: '@acme/shop/price',
    to: '@acme/ui/tokens',
    language: 'sass',
    previewOnly: false,
    file: path.join(fixture('shop').path, 'price/index.scss'),
    line: 1,
    column: 6,
  });
});

test('it reads what entry points reach, and nothing else', async () => {
  const graph = await graphOf(
    {
      a: PLAIN,
      b: PLAIN,
      c: PLAIN,
      main: {
        'index.js': 'require("./lib"); require("../shared/util"); require("./data.json");',
        'lib/index.js': 'import "./look.scss";',
        'lib/look.scss': '@use "ui/a";',
        'data.json': '{ "not": "JavaScript" }',
        'main.test.js': 'require("ui/c"); (',
      },
    },
    { 'shared/util.js': 'require("ui/b");' },
  );
  assert.deepEqual(
    graph.edges.map(({ to, language }) => `${to} ${language}`),
    ['ui/a sass', 'ui/b javaScript'],
  );
  assert.deepEqual(graph.skipped, []);
});

test('a reference that breaks a rule is still an edge', async () => {
  const source = ['../a', '../b/secret', 'ui/c/secret', 'ui/d', 'ui/e/../x'].map(
    (name) => `require('${name}');`,
  );
  const secret = { 'secret.js': '' };
  const graph = await graphOf({
    a: PLAIN,
    b: secret,
    c: secret,
    d: {},
    e: {},
    main: { 'index.js': source.join('') },
  });
  assert.deepEqual(graph.dependenciesOf('ui/main'), ['ui/a', 'ui/b', 'ui/c', 'ui/d', 'ui/e']);
});

test('an edge that only a preview reaches counts for affectedBy alone', async () => {
  const pantry = await pantryOf({
    a: using('main'),
    b: PLAIN,
    main: {
      'index.js': 'require("./both");',
      'both.js': 'require("ui/b");',
      'model.js': 'require("./both"); require("./data");',
      'data.js': 'require("ui/a");',
    },
  });
  const graph = await buildGraph(pantry);
  assert.deepEqual(
    graph.edges
      .filter(({ from }) => from === 'ui/main')
      .map(({ to, previewOnly }) => [to, previewOnly]),
    [
      ['ui/b', false],
      ['ui/a', true],
    ],
  );
  assert.deepEqual(graph.dependenciesOf('ui/main'), ['ui/b']);
  assert.deepEqual(graph.cycles(), []);
  assert.deepEqual(graph.affectedBy([path.join(pantry.path, 'a/index.js')]), ['ui/a', 'ui/main']);
});

test('affectedBy takes any file of an ingredient, shared files, and files that are gone', async () => {
  const pantry = await pantryOf(
    {
      a: { 'index.scss': '@use "../base"; @use "../gone";' },
      'a-b': using('deleted'),
      b: using('a'),
      c: {},
    },
    { '_base.scss': '' },
  );
  const { affectedBy } = await buildGraph(pantry);
  const affected = (file) => affectedBy([path.relative('.', path.join(pantry.path, file))]);
  for (const file of ['a/assets/new.svg', '_base.scss', '_gone.scss'])
    assert.deepEqual(affected(file), ['ui/a', 'ui/b']);
  assert.deepEqual(affected('deleted/index.js'), ['ui/a-b']);
  assert.deepEqual(affected('README.md'), []);
  assert.equal(affected('.').length, 4);
});

test('files of a linked pantry keep the path that the caller gave', async () => {
  const root = tree({
    ...under('real', ingredients({ a: PLAIN, b: using('a') })),
    linked: link('real'),
  });
  const graph = await buildGraph(await initialize({ name: 'ui', path: path.join(root, 'linked') }));
  assert.equal(graph.edges[0].file, path.join(root, 'linked/b/index.js'));
  assert.deepEqual(graph.affectedBy([path.join(root, 'linked/a/index.js')]), ['ui/a', 'ui/b']);
});

test('config.pantries may hold a promise, and is not written to', async () => {
  const kit = initialize({
    name: 'kit',
    path: tree(ingredients({ x: { 'index.js': 'require("../y")' }, y: PLAIN })),
  });
  const pantries = Object.freeze({ kit });
  const graph = await buildGraph(await pantryOf({ main: { 'index.js': 'require("kit/x");' } }), {
    pantries,
  });
  assert.deepEqual(graph.order(), ['kit/y', 'kit/x', 'ui/main']);
});

test('a file that cannot be parsed is listed, and the rest is read', async () => {
  const graph = await graphOf(
    {
      a: PLAIN,
      main: {
        'index.js': 'require("ui/a");\n)',
        'index.scss': '@use "ui/a";',
        'model.js': 'require("./Card.vue");',
        'Card.vue': '',
      },
    },
    installed('kit', {}),
  );
  assert.deepEqual(graph.dependenciesOf('ui/main'), ['ui/a']);
  assert.deepEqual(
    graph.skipped.map(({ file, line, reason }) => [path.basename(file), line, reason]),
    [
      ['Card.vue', 1, 'It is not Handlebars, Nunjucks, Twig, Sass, CSS, JavaScript or TypeScript'],
      ['index.js', 2, 'Unexpected token'],
    ],
  );
});

test('bad arguments throw, and name the argument', async () => {
  assert.throws(() => buildGraph({ name: 'ui' }), /`pantry` must be a Pantry/);
  const graph = await graphOf({ button: PLAIN });
  assert.throws(() => graph.dependentsOf('ui/buton'), /Did you mean "ui\/button"/);
  assert.throws(() => graph.dependenciesOf('ui/button', { language: 'js' }), /`options.language`/);
  assert.throws(() => graph.affectedBy('a.js'), /`files`/);
});

test('order and cycles agree with plain reachability on random graphs', async () => {
  const names = [...'abcdefg'];
  const shapes = fc.tuple(...names.map(() => fc.shuffledSubarray(names, { maxLength: 3 })));
  const property = fc.asyncProperty(shapes, async (used) => {
    const graph = await graphOf(
      Object.fromEntries(names.map((name, index) => [name, using(...used[index])])),
    );
    const reach = Object.fromEntries(names.map((name, index) => [name, new Set(used[index])]));
    for (const via of names)
      for (const name of names)
        if (reach[name].has(via)) reach[via].forEach((to) => reach[name].add(to));

    const order = graph.order();
    assert.deepEqual(order.toSorted(), graph.nodes);
    for (const a of names) {
      const others = names.filter((b) => b !== a && reach[a].has(b));
      assert.deepEqual(
        graph.dependenciesOf(`ui/${a}`, { transitive: true }),
        others.map((b) => `ui/${b}`),
      );
      const cycle = graph.cycles().find((each) => each.includes(`ui/${a}`)) ?? [`ui/${a}`];
      assert.deepEqual(
        cycle.toSorted(),
        [a, ...others.filter((b) => reach[b].has(a))].sort().map((b) => `ui/${b}`),
      );
      for (const b of others)
        assert.ok(reach[b].has(a) || order.indexOf(`ui/${b}`) < order.indexOf(`ui/${a}`));
    }
  });
  await fc.assert(property, { seed: 5, numRuns: 60 });
});

test('a cycle of 10,000 does not overflow the stack, or block the event loop', async () => {
  const size = 10_000;
  const pantry = await pantryOf(
    Object.fromEntries(
      Array.from({ length: size }, (_, i) => [`n${i}`, using(`n${(i + 1) % size}`)]),
    ),
  );
  let turns = 0;
  const timer = setInterval(() => turns++);
  const graph = await buildGraph(pantry).finally(() => clearInterval(timer));
  assert.ok(turns > 0);
  assert.equal(graph.dependenciesOf('ui/n0', { transitive: true }).length, size - 1);
  assert.deepEqual(graph.cycles()[0].slice(0, 3), ['ui/n0', 'ui/n1', 'ui/n2']);
  assert.match((await check(pantry))[0].message, /ui\/n19 → \(9980 more\) → ui\/n0/);
});

test("no pantry's code is run", async () => {
  const trap = "require('node:fs').writeFileSync(__filename + '.ran', '');";
  const pantry = await pantryOf({ a: { 'index.js': trap, 'model.js': trap, 'preview.js': trap } });
  await Promise.all([buildGraph(pantry), check(pantry)]);
  assert.equal(fs.readdirSync(path.join(pantry.path, 'a')).length, 4);
});

test('a fixed rouxAsset is an edge, wherever the call is', async () => {
  const call = (name) => `rouxAsset "ui/${name}/assets/x.svg#id"`;
  const icon = { 'assets/x.svg': '' };
  const template = `{{${call('a')}}}{{#if (f x=(${call('b')}))}}{{> ui/main/row url=(${call('c')})}}{{/if}}{{rouxAsset name}}{{rouxAsset (concat "ui/d/assets/" name)}}`;
  const pantry = await pantryOf({
    a: icon,
    b: icon,
    c: icon,
    d: icon,
    main: { 'index.hbs': template, 'row.hbs': '' },
  });
  const graph = await buildGraph(pantry);
  assert.deepEqual(graph.dependenciesOf('ui/main', { language: 'handlebars' }), [
    'ui/a',
    'ui/b',
    'ui/c',
  ]);
  assert.deepEqual(graph.affectedBy([path.join(pantry.path, 'a/assets/x.svg')]), [
    'ui/a',
    'ui/main',
  ]);
  assert.deepEqual(graph.affectedBy([path.join(pantry.path, 'd/assets/x.svg')]), [
    'ui/d',
    'ui/main',
  ]);
  assert.deepEqual(await check(pantry), []);
});

test('an import of types is an edge that orders, but makes no cycle', async () => {
  const typed = (text) => ({ 'index.js': 'import "./x";', 'x.ts': text });
  const graph = await graphOf({
    a: typed('import type { C } from "ui/c";'),
    b: using('c'),
    c: typed('import { type B } from "ui/b";'),
  });
  assert.deepEqual(
    graph.edges.map(({ from, to, language }) => `${from} ${to} ${language}`),
    ['ui/a ui/c javaScript', 'ui/b ui/c javaScript', 'ui/c ui/b javaScript'],
  );
  assert.deepEqual(graph.cycles(), []);
  assert.deepEqual(graph.order(), ['ui/c', 'ui/b', 'ui/a']);
});
