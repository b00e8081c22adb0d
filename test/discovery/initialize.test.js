const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { setTimeout: delay } = require('node:timers/promises');
const Bluebird = require('bluebird');
const { initialize, initializeSync, Pantry, Ingredient, errors } = require('roux');
const encodings = require('../support/encodings');
const { tree, under, ingredients } = require('../support/tree');

const load = (files, predicates) => initialize({ name: 'ui', path: tree(files), predicates });
const entryPointsOf = async (files, predicates) =>
  (await load(ingredients({ a: files }), predicates)).ingredients.a.entryPoints;

test('builds a Pantry of Ingredients, with every key in entryPoints', async () => {
  const root = tree(ingredients({ 'forms/field': { 'index.scss': '', 'assets/x.svg': '' } }));
  const promise = initialize({ name: 'Any name', path: path.relative('.', root) }, 'ignored');
  assert.ok(promise instanceof Bluebird);
  const field = new Ingredient({
    name: 'forms/field',
    path: path.join(root, 'forms/field'),
    pantryName: 'Any name',
    entryPoints: {
      assets: { filename: 'assets' },
      handlebars: null,
      javaScript: null,
      model: null,
      preview: null,
      previewScript: null,
      sass: { filename: 'index.scss' },
    },
  });
  const expected = new Pantry({
    name: 'Any name',
    path: root,
    ingredients: { 'forms/field': field },
  });
  assert.deepEqual(await promise, expected);
  assert.deepEqual(initializeSync({ name: 'Any name', path: root }), expected);
});

test('calls a callback once, and still returns the promise', async () => {
  const calls = [];
  const pantry = await initialize({ name: 'ui', path: tree({}) }, (...args) => calls.push(args));
  const missing = path.join(tree({}), 'missing');
  initialize({ name: 'ui', path: missing }, (...args) => calls.push(args));
  await delay(20);
  assert.deepEqual(calls[0], [null, pantry]);
  assert.deepEqual(
    calls.slice(1).map((args) => args.map(({ code }) => code)),
    [['ROUX_PANTRY_NOT_FOUND']],
  );
});

test('an invalid argument throws synchronously, and the error names it', () => {
  for (const [config, message] of [
    [undefined, /`config`/],
    [{ path: '.' }, /`config.name`/],
    [{ name: 'ui', path: 1 }, /`config.path`/],
    [{ name: 'ui', path: '.', predicates: 1 }, /`predicates`/],
    [{ name: 'ui', path: '.', predicates: { less: '.less' } }, /`predicates.less`/],
  ]) {
    assert.throws(() => initialize(config), { name: 'TypeError', message });
  }
});

test('a file is not a pantry', async () => {
  const file = path.join(tree({ file: '' }), 'file');
  await assert.rejects(initialize({ name: 'ui', path: file }), errors.PantryNotADirectoryError);
});

for (const pantryRoot of ['src/parts', './src/parts/', '/src/parts', 'src\\parts']) {
  test(`pantryRoot ${pantryRoot}`, async () => {
    const files = {
      'package.json': { roux: { pantryRoot } },
      ...ingredients({ 'src/parts/a': {}, b: {} }),
    };
    const root = tree(files);
    const pantry = await initialize({ name: 'ui', path: root });
    assert.equal(pantry.path, path.join(root, 'src', 'parts'));
    assert.deepEqual(Object.keys(pantry.ingredients), ['a']);
  });
}

test('a pantryRoot that is not a string is ignored; a missing one gives an empty pantry', async () => {
  const namesWith = async (manifest) =>
    Object.keys((await load({ 'package.json': manifest, ...ingredients({ a: {} }) })).ingredients);
  for (const manifest of [{ roux: { pantryRoot: 1 } }, { roux: 'src' }, null, []]) {
    assert.deepEqual(await namesWith(manifest), ['a']);
  }
  assert.deepEqual(await namesWith({ roux: { pantryRoot: 'gone' } }), []);
});

for (const [encoding, encode] of Object.entries(encodings)) {
  test(`package.json saved as ${encoding}`, async () => {
    const manifest = encode('{\n"roux": {"pantryRoot": "café€"}\n}\n');
    const pantry = await load({
      'package.json': manifest,
      ...under('café€', ingredients({ a: {} })),
    });
    assert.deepEqual(Object.keys(pantry.ingredients), ['a']);
  });
}

test('the error for invalid JSON names the package.json', async () => {
  await assert.rejects(load({ 'package.json': '{"a": 1,}' }), {
    name: 'InvalidPantryError',
    code: 'ROUX_INVALID_PANTRY',
    message: /package\.json: .*JSON/,
  });
});

test('the default file names must match exactly', async () => {
  const entryPoints = await entryPointsOf({
    index_js: '',
    indexXscss: '',
    'Index.hbs': '',
    'my-model.js': '',
  });
  assert.deepEqual(Object.values(entryPoints), Array(7).fill(null));
});

test('custom predicates add keys or replace defaults, and get each file name in sorted order', async () => {
  const calls = [];
  const entryPoints = await entryPointsOf(
    { 'b.less': '', 'a.less': '', 'docs/x': '', 'index.scss': '', 'main.scss': '' },
    {
      less: /\.less$/,
      docs: (name) => name === 'docs',
      sass: /^main/,
      none: (...args) => void calls.push(args),
    },
  );
  assert.deepEqual(entryPoints.less, { filename: 'a.less' });
  assert.deepEqual(entryPoints.docs, { filename: 'docs' });
  assert.deepEqual(entryPoints.sass, { filename: 'main.scss' });
  assert.equal(entryPoints.none, null);
  assert.deepEqual(
    calls,
    ['a.less', 'b.less', 'docs', 'index.scss', 'ingredient.md', 'main.scss'].map((name) => [name]),
  );
});

test('a global RegExp and a truthy result match in every ingredient', async () => {
  const files = ingredients({ a: { 'x.less': '' }, b: { 'x.less': '' }, c: { 'x.less': '' } });
  const predicates = { global: Object.freeze(/\.less$/g), truthy: (name) => name.match(/less/) };
  const found = Object.values((await load(files, predicates)).ingredients).flatMap(
    ({ entryPoints }) => [entryPoints.global.filename, entryPoints.truthy.filename],
  );
  assert.deepEqual(found, Array(6).fill('x.less'));
});

test('a synchronous match wins; otherwise the first async match does, however slow', async () => {
  const { mixed, slow } = await entryPointsOf(
    { a: '', b: '', c: '' },
    {
      mixed: (name) => name === 'c' || Promise.resolve(true),
      slow: (name) => (name === 'b' ? delay(20, true) : Promise.resolve(name === 'c')),
    },
  );
  assert.deepEqual([mixed, slow], [{ filename: 'c' }, { filename: 'b' }]);
});

test('a predicate that throws or rejects fails the call with its error', async () => {
  const error = new Error('mine');
  const throws = () => {
    throw error;
  };
  const rejects = () => Promise.reject(error);
  for (const predicates of [{ throws }, { rejects }, { rejects, throws }]) {
    await assert.rejects(entryPointsOf({}, predicates), (actual) => actual === error);
  }
});

test('initializeSync throws for an async predicate', () => {
  const config = {
    name: 'ui',
    path: tree(ingredients({ a: {} })),
    predicates: { x: () => Promise.reject(new Error()) },
  };
  assert.throws(() => initializeSync(config), { name: 'TypeError', message: /use `initialize`/ });
});
