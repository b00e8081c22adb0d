const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { initializeSync } = require('roux');
const { planExports, staleExports } = require('../../dist/analysis/exports-map');
const { fencesOf } = require('../support/docs');
const { tree, under, ingredients } = require('../support/tree');

const filesOf = (...names) => Object.fromEntries(names.map((name) => [name, '']));

function pantryOf(byName, fields = {}, files = {}) {
  const manifest = { name: 'ui', ...fields, roux: { pantryRoot: 'src', ...fields.roux } };
  const folder = tree({ 'package.json': manifest, ...under('src', ingredients(byName)), ...files });
  return [initializeSync({ name: 'ui', path: folder }), { folder, manifest }];
}

const mapOf = (...args) => planExports(...pantryOf(...args)).map;

/** Compares as JSON, because `deepEqual` ignores the order of conditions. */
const assertSame = (actual, expected) =>
  assert.equal(JSON.stringify(actual, null, 1), JSON.stringify(expected, null, 1));

const A = { a: filesOf('index.js', 'index.scss') };

test('every entry point has a key, and no private file does', () => {
  const button = filesOf(
    'index.js',
    'index.d.ts',
    'index.scss',
    'index.hbs',
    '_mixins.scss',
    'assets/x.svg',
    'fonts/f.woff2',
    'secret.js',
  );
  const roux = { entryPoints: { mixins: '_mixins.scss', fonts: 'fonts' } };
  assertSame(mapOf({ button, 'not valid': filesOf('index.js'), empty: {} }, { roux }), {
    './button': {
      types: './src/button/index.d.ts',
      sass: './src/button/index.scss',
      handlebars: './src/button/index.hbs',
      default: './src/button/index.js',
    },
    './button/assets/*': './src/button/assets/*',
    './button/index.hbs': './src/button/index.hbs',
    './button/index.js': './src/button/index.js',
    './button/index.scss': './src/button/index.scss',
    './button/_mixins.scss': './src/button/_mixins.scss',
    './button/mixins': './src/button/_mixins.scss',
    './button/fonts/*': './src/button/fonts/*',
    './package.json': './package.json',
  });
});

test('the example in the manual is the map that roux writes', () => {
  const { content } = fencesOf('docs/adapters.md').find(({ info }) => info === 'json');
  const button = filesOf('index.js', 'index.d.ts', 'index.scss', 'index.hbs', 'assets/x.svg');
  assertSame(mapOf({ button }), JSON.parse(content));
});

test('a declared script is the default, with the declaration file for its extension', () => {
  const map = mapOf(
    { a: filesOf('index.ts'), b: filesOf('index.mjs', 'index.d.mts', 'index.d.ts') },
    { roux: { entryPoints: { javaScript: ['index.ts', 'index.mjs'] } } },
  );
  assertSame(map['./a'], { default: './src/a/index.ts' });
  assertSame(map['./b'], { types: './src/b/index.d.mts', default: './src/b/index.mjs' });
});

for (const [fields, files, expected] of [
  [{}, {}, undefined],
  [{}, filesOf('index.js', '_index.scss'), { sass: './_index.scss', default: './index.js' }],
  [{ main: 'lib' }, filesOf('lib/index.js'), { default: './lib/index.js' }],
  [{ main: './unbuilt/ui' }, {}, { default: './unbuilt/ui.js' }],
  [
    { main: 'm.js', module: 'm.mjs', typings: 't', style: 's.css', sass: 's.scss' },
    filesOf('t.d.ts'),
    { types: './t.d.ts', sass: './s.scss', style: './s.css', module: './m.mjs', default: './m.js' },
  ],
  [{ exports: './x.js', main: 'y.js' }, {}, './x.js'],
  [
    { exports: { import: './x.mjs', default: './x.js' } },
    {},
    { import: './x.mjs', default: './x.js' },
  ],
]) {
  test(`the bare package name still resolves: ${JSON.stringify([fields, Object.keys(files)])}`, () =>
    assertSame(mapOf(A, fields, files)['.'], expected));
}

const sass = './src/a/index.scss';
for (const [exports, expected] of [
  [{ './a': './dist/a.js' }, { sass, default: './dist/a.js' }],
  [{ './a': null }, null],
  [{ './a': { sass: './src/a/old.scss' } }, { sass, default: './src/a/index.js' }],
  [
    { './a': { types: './dist/a.d.ts', import: './dist/a.mjs', default: ['./dist/a.js'] } },
    { types: './dist/a.d.ts', sass, import: './dist/a.mjs', default: ['./dist/a.js'] },
  ],
  [
    { './*': { import: './dist/*.mjs' } },
    { sass, import: './dist/a.mjs', default: './src/a/index.js' },
  ],
  [{ './*': './*' }, { sass, default: './src/a/index.js' }],
]) {
  test(`a hand-written target is kept: ${JSON.stringify(exports)}`, () =>
    assertSame(mapOf(A, { exports })['./a'], expected));
}

test('hand-written keys and conditions are kept, even if their files do not exist yet', () => {
  const byName = { a: filesOf('index.js', 'index.scss', 'utils.js', 'sub/index.js') };
  const generated = mapOf(byName);
  for (const edits of [
    { './a/utils.js': './src/a/utils.js', './a/utils': './src/a/utils.js' },
    { './a/generated.js': './src/a/generated.js', './a/dist/*': './src/a/dist/*' },
    { './a/sub': { default: './src/a/sub/index.js' }, './a/sub/index.js': './src/a/sub/index.js' },
    { './a': { sass, import: './src/a/dist/a.mjs', default: './src/a/dist/a.js' } },
    { './a': { sass, default: './src/a/bundle.js' } },
    { './a': { browser: './src/a/utils.js', ...generated['./a'] } },
    { './a/index.js': './src/a/dist/a.js' },
    { './lib': { default: './src/lib/index.js' }, './lib/index.js': './src/lib/index.js' },
  ]) {
    const exports = { ...generated, ...edits };
    assertSame(mapOf(byName, { exports }, filesOf('src/lib/index.js')), exports);
  }
});

test('the map follows an entry point that is renamed or newly declared', () => {
  const exports = mapOf(A);
  for (const javaScript of ['main.js', ['main.js', 'index.js']]) {
    const args = [
      { a: filesOf('main.js', 'index.scss') },
      { roux: { entryPoints: { javaScript } } },
    ];
    assert.deepEqual(mapOf(args[0], { ...args[1], exports }), mapOf(...args));
  }
});

test('a CSS entry point gets a style condition', () => {
  const byName = { a: filesOf('index.js', 'index.css') };
  const [css, script] = ['./src/a/index.css', './src/a/index.js'];
  const targetWith = (entryPoints) => mapOf(byName, { roux: { entryPoints } })['./a'];
  assertSame(targetWith({ sass: 'index.css' }), { sass: css, style: css, default: script });
  assertSame(targetWith({ css: 'index.css' }), { style: css, default: script });
});

test('a group that a null pattern hides stays hidden', () => {
  const map = mapOf({ 'inner/a': A.a }, { exports: { './inner/*': null } });
  assert.deepEqual(Object.keys(map), ['./inner/*', './package.json']);
});

test('the keys of a removed ingredient are dropped, and those of a plain folder are kept', () => {
  const others = {
    './utils': { default: './src/utils/index.js' },
    './lib/index.js': './src/lib/index.js',
    './shared/assets/*': './src/shared/assets/*',
  };
  const before = mapOf(
    { ...A, b: A.a, c: filesOf('assets/x.svg') },
    { exports: { ...others, './b': './dist/b.js' } },
    filesOf('src/shared/assets/x.svg'),
  );
  const plan = staleExports(
    ...pantryOf(
      A,
      { exports: before },
      filesOf('src/shared/assets/x.svg', 'src/b/index.js', 'src/b/index.scss'),
    ),
  );
  assert.deepEqual(plan.removed.toSorted(), ['./b/index.js', './b/index.scss', './c/assets/*']);
  assertSame(plan.map['./b'], { default: './dist/b.js' });
  for (const key of Object.keys(others)) assertSame(plan.map[key], others[key]);
});

test('only a map with generated keys can be stale', () => {
  for (const exports of [
    undefined,
    './x.js',
    { './a': './dist/a.js' },
    { '.': './x.js', node: 1 },
  ]) {
    assert.equal(staleExports(...pantryOf(A, { exports })), undefined);
  }
  assert.equal(staleExports(...pantryOf(A, { exports: mapOf(A) })), undefined);
  const { added } = staleExports(
    ...pantryOf({ ...A, b: filesOf('model.js') }, { exports: mapOf(A) }),
  );
  assert.deepEqual(added, ['./b/model.js']);
});

test('updating a map gives the same result as generating it from scratch', () => {
  const files = fc
    .subarray(['index.js', 'index.d.ts', 'index.scss', 'model.js', '_m.scss', 'assets/x'])
    .map((names) => filesOf(...names));
  const byName = fc.dictionary(fc.constantFrom('a', 'a/b', 'g/a', 'g', 'constructor'), files);
  const roux = { entryPoints: { m: '_m.scss' } };
  fc.assert(
    fc.property(byName, byName, (before, after) => {
      const updated = mapOf(after, { roux, exports: mapOf(before, { roux }) });
      assert.deepEqual(updated, mapOf(after, { roux }));
      assert.equal(planExports(...pantryOf(after, { roux, exports: updated })).isStale, false);
    }),
    { seed: 1, numRuns: 100 },
  );
});
