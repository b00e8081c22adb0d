const assert = require('node:assert/strict');
const { test } = require('node:test');
const semver = require('semver');
const { inNewProcess } = require('../support/run');

const EXPORTS = {
  roux: 'Ingredient Pantry errors initialize initializeSync normalizeConfig parseIngredientPath resolve resolveRequest resolveRequestSync resolveSync',
  'roux/sass': 'rouxImporter',
  'roux/handlebars': 'createEngine registerPantry registerPartials',
  'roux/nunjucks': 'rouxLoader',
  'roux/twig': 'registerTwig',
  'roux/vite': 'rouxPlugin',
  'roux/rollup': 'rouxPlugin',
  'roux/esbuild': 'rouxPlugin',
  'roux/webpack': 'rouxPlugin',
  'roux/assets': 'copyAssets serveAssets',
  'roux/graph': 'buildGraph ingredientsOf',
  'roux/check': 'check',
  'roux/docs': 'createSearch readDocs',
  'roux/preview': 'buildCatalog createPreview',
};

for (const [subpath, names] of Object.entries(EXPORTS)) {
  test(`${subpath} exports exactly its documented names, to both require and import`, async () => {
    const [required, imported] = [require(subpath), await import(subpath)];
    assert.equal(Object.keys(required).sort().join(' '), names);
    for (const name of names.split(' ')) assert.equal(imported[name], required[name]);
  });
}

test("the SDK's exports are plain properties, which a user's tests can stub", () => {
  const roux = require('roux');
  for (const object of [roux, roux.errors]) {
    assert.equal(Object.getPrototypeOf(object), Object.prototype);
    const readOnly = Object.keys(object).filter(
      (key) => !Object.getOwnPropertyDescriptor(object, key).writable,
    );
    assert.deepEqual(readOnly, []);
  }
});

test('the deep imports are the classes themselves', async () => {
  const { Pantry, Ingredient } = require('roux');
  for (const [subpath, expected] of Object.entries({
    pantry: Pantry,
    'ingredient.js': Ingredient,
  })) {
    const { default: imported, isValidName } = await import(`roux/lib/${subpath}`);
    assert.equal(imported, expected);
    assert.equal(isValidName, expected.isValidName);
  }
});

test('the SDK is three files', () => {
  const files = inNewProcess(async () => {
    require('roux');
    return Object.keys(require.cache).map((file) => require('node:path').basename(file));
  });
  assert.deepEqual(files.sort(), ['index.js', 'rolldown-runtime.js', 'sdk.js']);
});

test('the adapters and the preview load no parser until they are called', () => {
  const files = inNewProcess(
    async (subpaths) => {
      for (const subpath of subpaths) require(subpath);
      return Object.keys(require.cache);
    },
    [
      'roux/register',
      'roux/jest',
      'roux/sass',
      'roux/vite',
      'roux/rollup',
      'roux/esbuild',
      'roux/webpack',
      'roux/preview',
    ],
  );
  const parsers = /babel|highlight-js|markdown-it|node_modules.postcss.lib/;
  assert.deepEqual(
    files.filter((file) => parsers.test(file)),
    [],
  );
});

test('the SDK loads a dependency only when it needs it', () => {
  const [afterSync, afterAsync] = inNewProcess(async () => {
    const loaded = () =>
      Object.keys(require.cache).flatMap((file) => /node_modules.([\w-]+)/.exec(file)?.[1] ?? []);
    const roux = require('roux');
    roux.resolveSync('@acme/ui', 'button', 'sass');
    const afterLookup = loaded();
    await roux.resolve('@acme/ui');
    return [afterLookup, loaded()].map((names) => [...new Set(names)]);
  });
  assert.deepEqual(afterSync, ['validate-npm-package-name']);
  assert.deepEqual(afterAsync.sort(), ['bluebird', 'validate-npm-package-name']);
});

test('every dependency supports the Node versions in `engines`', () => {
  const { engines } = require('../../package.json');
  const installed = Object.entries(require('../../package-lock.json').packages).filter(
    ([, { dev, devOptional, optional, peer, engines }]) =>
      engines?.node && !(dev || devOptional || optional || peer),
  );
  assert.ok(installed.length > 10);
  const unsupported = installed.filter(
    ([, each]) => !semver.subset(engines.node, each.engines.node),
  );
  assert.deepEqual(
    unsupported.map(([name]) => name),
    [],
  );
});
