const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const original = require('@retailmenot/roux');
const { resolve, resolveSync, normalizeConfig, Pantry, Ingredient, errors } = require('roux');
const { tree, write, link, under, ingredients, installed } = require('../support/tree');

function app(byName = { button: { 'index.scss': '' }, 'forms/date-input': {} }, manifest) {
  const root = tree(installed('ui', byName, manifest));
  const modules = path.join(root, 'node_modules');
  return { root, ui: path.join(modules, 'ui'), config: { pantrySearchPaths: [modules] } };
}

test('returns a pantry, an ingredient or a path, depending on its arguments', async () => {
  const { ui, config } = app();
  for (const call of [resolve, resolveSync]) {
    assert.ok((await call('ui', config)) instanceof Pantry);
    assert.ok((await call('ui', '', 'sass', config)) instanceof Pantry);
    assert.ok((await call('ui', undefined, undefined, config)) instanceof Pantry);
    assert.ok((await call('ui', 'button', config)) instanceof Ingredient);
    assert.ok((await call('ui', 'button', '', config, undefined)) instanceof Ingredient);
    assert.equal(await call('ui', 'button', 'sass', config), path.join(ui, 'button/index.scss'));
  }
});

test('a callback may follow any argument; the default is node_modules at the time of the call', async (t) => {
  const { root, config } = app();
  const before = process.cwd();
  t.after(() => process.chdir(before));
  for (const args of [
    ['ui'],
    ['ui', config],
    ['ui', 'button'],
    ['ui', 'button', 'sass'],
    ['ui', 'button', 'sass', config],
  ]) {
    process.chdir(root);
    let promise;
    const called = new Promise(
      (done) => (promise = resolve(...args, (...results) => done(results))),
    );
    process.chdir(before);
    assert.deepEqual(await called, [null, await promise]);
  }
  const failure = await new Promise((done) => resolve('none', (...results) => done(results)));
  assert.deepEqual(
    failure.map(({ name }) => name),
    ['PantryDoesNotExistError'],
  );
});

test('an invalid argument throws synchronously, and the error names it', () => {
  for (const [args, message] of [
    [[], /`pantry`/],
    [['UI'], /"UI" is not a valid pantry name/],
    [['ui', null], /`ingredient`/],
    [['ui', {}, 'sass'], /`ingredient`/],
    [['ui', '../x'], /not a valid ingredient name/],
    [['ui', 'a', 1], /`entryPoint`/],
    [['ui', 'a', 'sass', null], /`config`/],
    [['ui', { pantries: 1 }], /`config.pantries`/],
    [['ui', { from: 1 }], /`config.from`/],
    [['ui', { pantrySearchPaths: 'x' }], /`config.pantrySearchPaths`/],
  ]) {
    assert.throws(() => resolve(...args), { name: 'TypeError', message });
  }
});

test('a failed lookup rejects with the right class and a hint, with or without a cache', async () => {
  const { config } = app();
  for (const cache of [{}, { pantries: {} }]) {
    for (const [names, name, hint] of [
      [['none'], 'PantryDoesNotExistError', /Looked in .*node_modules.none/],
      [['ui', 'Button'], 'IngredientDoesNotExistError', /Did you mean "button"/],
      [['ui', 'date-input'], 'IngredientDoesNotExistError', /Did you mean "forms\/date-input"/],
      [['ui', 'forms'], 'IngredientDoesNotExistError', /is a group. It holds forms\/date-input/],
      [['ui', 'button/parts'], 'IngredientDoesNotExistError', /do not nest/],
      [['ui', 'carousel'], 'IngredientDoesNotExistError', /holds button, forms\/date-input/],
      [
        ['ui', 'button', 'model'],
        'IngredientHasNoSuchEntrypointError',
        /sass \(index\.scss\)\. The file for model is model\.js/,
      ],
    ]) {
      await assert.rejects(resolve(...names, { ...config, ...cache }), { name, hint });
    }
  }
});

test('names such as constructor and __proto__ work', async () => {
  const { config } = app({ constructor: {}, ['__proto__']: { x: '' } });
  for (const extra of [{}, { pantries: {} }]) {
    const settings = { ...config, ...extra, predicates: { ['__proto__']: /^x$/ } };
    assert.equal((await resolve('ui', 'constructor', settings)).name, 'constructor');
    assert.match(await resolve('ui', '__proto__', '__proto__', settings), /__proto__.x$/);
    await assert.rejects(resolve('constructor', settings), errors.PantryDoesNotExistError);
    await assert.rejects(
      resolve('ui', 'hasOwnProperty', settings),
      errors.IngredientDoesNotExistError,
    );
    await assert.rejects(
      resolve('ui', 'constructor', 'constructor', settings),
      errors.IngredientHasNoSuchEntrypointError,
    );
  }
});

test('a frozen config works', async () => {
  const { config } = app();
  const frozen = Object.freeze({
    pantries: Object.freeze({}),
    pantrySearchPaths: Object.freeze(config.pantrySearchPaths),
  });
  assert.equal((await resolve('ui', 'button', frozen)).name, 'button');
});

test('search paths: the first folder wins, and a file is reported only if nothing is found', async () => {
  const root = tree({ 'file/ui': '', 'first/ui/': '', 'broken/ui/package.json': '{' });
  const inPaths = (...names) =>
    resolve('ui', { pantrySearchPaths: names.map((name) => path.join(root, name)) });
  assert.equal(
    (await inPaths('none', 'file', 'first', 'broken')).path,
    path.join(root, 'first/ui'),
  );
  await assert.rejects(inPaths('file', 'none'), {
    name: 'PantryNotADirectoryError',
    path: path.join(root, 'file/ui'),
  });
  await assert.rejects(inPaths(), errors.PantryDoesNotExistError);
});

test('an exports map hides nothing', async () => {
  const { root } = app({ a: {} }, { exports: { '.': './x.js' }, roux: { pantryRoot: 'src' } });
  assert.equal((await resolve('ui', 'a', { from: root })).name, 'a');
});

test('with no cache, a lookup lists only the ingredient, and is never stale', async (t) => {
  const { ui, config } = app();
  const listings = t.mock.method(fs, 'readdirSync');
  await assert.rejects(resolve('ui', 'forms/late', config), errors.IngredientDoesNotExistError);
  write(ui, ingredients({ 'forms/late': { 'main.less': '' } }));
  const file = await resolve('ui', 'forms/late', 'less', {
    ...config,
    predicates: { less: async (name) => name.endsWith('.less') },
  });
  assert.equal(file, path.join(ui, 'forms/late/main.less'));
  assert.deepEqual(
    listings.mock.calls.map((call) => call.arguments[0]),
    [path.dirname(file)],
  );
});

test('letter case must match, even on a case-insensitive file system', async (t) => {
  const { ui, config } = app({ 'forms/button': {} });
  write(ui, { 'cased/Ingredient.md': '' });
  // There is no portable way to create such a file system, so `lstat` is patched to act like one.
  const { lstatSync } = fs;
  t.mock.method(fs, 'lstatSync', (file, options) => {
    const [folder, name] = [path.dirname(file), path.basename(file)];
    const match = fs.readdirSync(folder).find((each) => each.toLowerCase() === name.toLowerCase());
    return lstatSync(path.join(folder, match ?? name), options);
  });
  assert.equal((await resolve('ui', 'forms/button', config)).name, 'forms/button');
  for (const name of ['forms/Button', 'forms/BUTTON', 'Forms/button']) {
    await assert.rejects(resolve('ui', name, config), { hint: 'Did you mean "forms/button"?' });
  }
  await assert.rejects(resolve('ui', 'cased', config), errors.IngredientDoesNotExistError);
});

test('the cache takes a Pantry, a promise or a path, and keeps whole pantries', async () => {
  const { ui, config } = app();
  const foreign = await original.initialize({ name: 'old', path: ui });
  const pantries = { old: foreign, later: Promise.resolve(foreign), alias: ui, bad: 1 };
  assert.equal(await resolve('old', { pantries }), foreign);
  assert.equal(await resolve('later', 'button', { pantries }), foreign.ingredients.button);
  assert.equal(resolveSync('alias', 'button', { pantries }).pantryName, 'alias');
  await resolve('ui', 'button', 'sass', { ...config, pantries });
  for (const name of ['alias', 'ui']) {
    assert.deepEqual(Object.keys(pantries[name].ingredients), ['button', 'forms/date-input']);
  }
  await assert.rejects(resolve('bad', { pantries }), /`config.pantries\["bad"\]` must be/);
  assert.throws(() => resolveSync('later', { pantries }), {
    name: 'TypeError',
    message: /use `resolve`/,
  });
});

test('concurrent calls share one load, and a failed load is retried', async () => {
  const { config } = app({ a: {} });
  let loads = 0;
  const flaky = () => {
    if (++loads === 1) throw new Error('once');
  };
  const settings = { ...config, pantries: {}, predicates: { flaky } };
  const both = () => Promise.allSettled([resolve('ui', settings), resolve('ui', settings)]);
  assert.deepEqual(
    (await both()).map(({ reason }) => reason.message),
    ['once', 'once'],
  );
  assert.deepEqual(settings.pantries, {});
  for (const { value } of await both()) assert.equal(value, settings.pantries.ui);
  assert.equal(loads, 2);
});

test('from: each importer gets its own copy, and none is cached', async () => {
  const store = 'node_modules/.pnpm';
  const root = tree({
    ...installed('ui', { hoisted: {} }),
    ...under('packages/old', installed('ui', { nested: {} })),
    ...under(`${store}/ui@3`, installed('ui', { stored: {} })),
    [`${store}/kit@1/node_modules/kit/index.js`]: '',
    [`${store}/kit@1/node_modules/ui`]: link('../../ui@3/node_modules/ui'),
    'node_modules/kit': link('.pnpm/kit@1/node_modules/kit'),
    'packages/ui/package.json': { name: 'ui' },
    ...under('packages/ui', ingredients({ own: { 'package.json': { type: 'module' } } })),
  });
  const pantries = {};
  for (const [from, expected] of [
    ['packages/web/src/not-there.js', 'hoisted'],
    ['packages/old', 'nested'],
    ['node_modules/kit/index.js', 'stored'],
    ['packages/ui/own/index.js', 'own'],
  ]) {
    const pantry = await resolve('ui', { from: path.join(root, from), pantries });
    assert.deepEqual(Object.keys(pantry.ingredients), [expected]);
  }
  assert.deepEqual(pantries, {});
});

test('the order is pantries, from, search paths', async () => {
  const [cached, local, searched] = [app(), app(), app()];
  const pathWith = async (config) => (await resolve('ui', { ...searched.config, ...config })).path;
  assert.equal(await pathWith({ pantries: { ui: cached.ui }, from: local.root }), cached.ui);
  assert.equal(await pathWith({ from: local.root }), local.ui);
  assert.equal(await pathWith({ from: tree({}) }), searched.ui);
});

test('normalizeConfig applies defaults, and validates the result', () => {
  assert.deepEqual(normalizeConfig(), {
    pantries: {},
    pantrySearchPaths: [path.resolve('node_modules')],
  });
  const pantries = {};
  const merged = normalizeConfig(Object.freeze({ a: 1, b: undefined }), {
    a: 2,
    b: 3,
    pantries,
    pantrySearchPaths: [],
  });
  assert.deepEqual(merged, { a: 1, b: 3, pantries, pantrySearchPaths: [] });
  assert.equal(merged.pantries, pantries);
  for (const args of [[null], [{}, 1], [{ pantries: null }], [{ pantrySearchPaths: 'x' }]]) {
    assert.throws(() => normalizeConfig(...args), TypeError);
  }
});
