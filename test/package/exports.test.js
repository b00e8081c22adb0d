const assert = require('node:assert/strict');
const { test } = require('node:test');
const semver = require('semver');
const { inNewProcess } = require('../support/run');

const EXPORTS = {
  roux: 'Ingredient Pantry errors initialize initializeSync normalizeConfig parseIngredientPath resolve resolveRequest resolveRequestSync resolveSync',
  'roux/sass': 'rouxImporter',
  'roux/handlebars': 'registerPantry registerPartials',
  'roux/vite': 'rouxPlugin',
  'roux/rollup': 'rouxPlugin',
  'roux/esbuild': 'rouxPlugin',
  'roux/webpack': 'rouxPlugin',
  'roux/assets': 'copyAssets serveAssets',
  'roux/graph': 'buildGraph',
  'roux/check': 'check',
  'roux/docs': 'createSearch readDocs',
  'roux/preview': 'buildCatalog createPreview',
};

for (const [subpath, names] of Object.entries(EXPORTS)) {
  test(`${subpath} exports its names and no more, the same to require and import`, async () => {
    const [required, imported] = [require(subpath), await import(subpath)];
    assert.equal(Object.keys(required).sort().join(' '), names);
    for (const name of names.split(' ')) assert.equal(imported[name], required[name]);
  });
}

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

test('the SDK loads a dependency only once it needs it', () => {
  const stages = inNewProcess(async () => {
    const loaded = () =>
      Object.keys(require.cache).flatMap((file) => /node_modules.([\w-]+)/.exec(file)?.[1] ?? []);
    const roux = require('roux');
    roux.resolveSync('@acme/ui', 'button', 'sass');
    const afterLookup = loaded();
    await roux.resolve('@acme/ui');
    return [afterLookup, loaded()].map((names) => [...new Set(names)]);
  });
  assert.deepEqual(stages[0], ['validate-npm-package-name']);
  assert.deepEqual(stages[1].sort(), ['bluebird', 'validate-npm-package-name']);
});

test('engines allows no Node that an installed dependency refuses', () => {
  const { engines } = require('../../package.json');
  const installed = Object.entries(require('../../package-lock.json').packages).filter(
    ([, { dev, devOptional, optional, peer, engines }]) =>
      engines?.node && !(dev || devOptional || optional || peer),
  );
  assert.ok(installed.length > 10);
  const refusing = installed.filter(([, each]) => !semver.subset(engines.node, each.engines.node));
  assert.deepEqual(
    refusing.map(([name]) => name),
    [],
  );
});
