const assert = require('node:assert/strict');
const { test } = require('node:test');
const { describeBuilds, describeWatchMode } = require('../adapters/cases/bundlers');
const { describeDevServer, describeIngredients } = require('../adapters/cases/ingredients');
const { describeStyles } = require('../adapters/cases/styles');
const { describeVite } = require('../adapters/cases/vite');

const OLDER_VITES = ['vite-7', 'vite-6'];

for (const vite of OLDER_VITES) {
  describeBuilds(vite);
  describeStyles(vite);
  describeVite(vite);
  describeIngredients(vite);
  describeDevServer(vite);
}
describeWatchMode(OLDER_VITES);

test('Vite 5 fails with the version that is needed', async () => {
  const { resolveConfig } = await import('vite-5');
  const config = { configFile: false, plugins: [require('roux/vite').rouxPlugin()] };
  await assert.rejects(resolveConfig(config, 'build'), /needs Vite 6 or later/);
});

test('webpack 4 fails with the version that is needed', () => {
  assert.throws(
    () => require('webpack-4')({ plugins: [require('roux/webpack').rouxPlugin()] }),
    /needs webpack 5\.1 or later/,
  );
});
