const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { initializeSync, resolveRequest, resolveRequestSync } = require('roux');
const { tree, link, under, ingredients, installed } = require('../support/tree');

const root = tree({
  ...installed('lodash', {}),
  'node_modules/lodash/map.js': '',
  'node_modules/rooted/ingredient.md': '',
  'node_modules/rooted/x.js': '',
  'node_modules/ui': link('../ui'),
  'logo.svg': '',
  ...under(
    'ui',
    ingredients({
      'a.b': { 'index.scss': '' },
      card: { 'secret.js': '' },
      button: {
        'index.scss': '',
        'assets/x.svg': '',
        'assets/logo.svg': link('../../../logo.svg'),
        'assets/leak.js': link('../parts/icon.js'),
        'parts/leak.js': link('../../card/secret.js'),
        'parts/icon.hbs': '',
        'parts/icon.js': '',
        'parts/_icon.scss': '',
        'parts/old.handlebars': '',
      },
    }),
  ),
});
const inButton = (file) => path.join(root, 'ui/button', file);
const inside = path.join(root, 'node_modules/ui/button/index.scss');
const outside = path.join(root, 'ui/card/index.js');
const loaded = initializeSync({ name: 'ui', path: path.join(root, 'node_modules/ui') });

const privacy = {
  name: 'PrivatePathError',
  code: 'ROUX_PRIVATE_PATH',
  message: /spec\.md#privacy/,
};
const unnormalized = { name: 'PrivatePathError', message: /spec\.md#normalized-path/ };

for (const [request, key, from, expected] of [
  ['ui/button', 'sass', outside, inButton('index.scss')],
  ['ui/button', 'model', outside, { name: 'IngredientHasNoSuchEntrypointError' }],
  ['ui/button/index.scss', 'javaScript', outside, inButton('index.scss')],
  ['ui/button/index', 'sass', outside, inButton('index.scss')],
  ['ui/button/assets', 'sass', outside, inButton('assets')],
  ['ui/button/assets/x.svg', 'sass', outside, inButton('assets/x.svg')],
  ['ui/button/assets/logo.svg', 'sass', outside, path.join(root, 'logo.svg')],
  ['ui/button/assets/none.svg', 'sass', outside, null],
  ['ui/button/parts/icon', 'handlebars', inside, inButton('parts/icon.hbs')],
  ['ui/button/parts/old', 'preview', inside, inButton('parts/old.handlebars')],
  ['ui/button/parts/icon', 'javaScript', inside, inButton('parts/icon.js')],
  ['ui/button/parts/icon', 'sass', inside, inButton('parts/_icon.scss')],
  ['ui/button/parts/icon.scss', 'sass', inButton('not/there'), inButton('parts/_icon.scss')],
  ['ui/button/parts', 'javaScript', inside, null],
  ['ui/button/parts/none', 'sass', inside, null],
  ['ui/button/parts/icon', 'javaScript', outside, privacy],
  ['ui/button/parts/none', 'javaScript', outside, privacy],
  ['ui/button/parts/icon', 'javaScript', `${inButton('')}-group/index.js`, privacy],
  ['ui/button/assets/leak.js', 'javaScript', outside, privacy],
  ['ui/button/parts/leak', 'javaScript', inside, privacy],
  ['ui/button/./index.scss', 'sass', inside, unnormalized],
  ['ui/button/assets/../parts/icon.js', 'sass', outside, unnormalized],
  ['ui/button/assets/..\\parts\\icon.js', 'sass', outside, unnormalized],
  ['ui/button//parts/icon', 'sass', inside, unnormalized],
  ...[
    './x',
    '/x',
    '',
    'sass:math',
    'lodash/map',
    'none/x',
    'ui',
    'ui/none',
    'ui/a.b',
    'rooted/x.js',
    'ui/../ui/button',
    'ui/\0',
  ].map((request) => [request, 'sass', outside, null]),
]) {
  test(`${JSON.stringify(request)} as ${key}, from ${path.relative(root, from)}`, async () => {
    for (const call of [resolveRequest, resolveRequestSync]) {
      for (const pantries of [undefined, { ui: loaded }]) {
        const result = (async () => call(request, key, { from, pantries }))();
        if (expected?.name) await assert.rejects(result, expected);
        else assert.equal(await result, expected);
      }
    }
  });
}

test('without from, private files cannot be resolved', async () => {
  const config = { pantries: { ui: loaded } };
  await assert.rejects(resolveRequest('ui/button/parts/icon', 'sass', config), privacy);
});

test('reads the cache and never writes it', async () => {
  const pantries = { alias: path.join(root, 'ui'), later: Promise.resolve(loaded) };
  const before = { ...pantries };
  const config = { pantries, pantrySearchPaths: [path.join(root, 'node_modules')] };
  for (const name of ['alias', 'later', 'ui']) {
    assert.equal(await resolveRequest(`${name}/button`, 'sass', config), inButton('index.scss'));
  }
  assert.deepEqual(pantries, before);
  assert.throws(() => resolveRequestSync('later/button', 'sass', config), /use `resolveRequest`/);
});

test('takes a callback, and validates its arguments synchronously', async () => {
  assert.deepEqual(
    await new Promise((done) => resolveRequest('./x', 'sass', (...args) => done(args))),
    [null, null],
  );
  assert.throws(() => resolveRequest(1, 'sass'), /`request`/);
  assert.throws(() => resolveRequest('ui/button'), /`entryPoint`/);
});
