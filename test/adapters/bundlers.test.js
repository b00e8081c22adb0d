const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { test } = require('node:test');
const { bundlers, runBundle, CURRENT_BUNDLERS } = require('../support/bundlers');
const { describeBuilds, describeWatchMode, linkedApp, importing } = require('./cases/bundlers');
const { describeStyles, testPreview } = require('./cases/styles');

for (const name of CURRENT_BUNDLERS) describeBuilds(name);
describeWatchMode(CURRENT_BUNDLERS);
for (const name of ['vite', 'webpack', 'rspack']) describeStyles(name);
testPreview('sass');

test('esbuild: later plugins get every import that is not an ingredient path', async () => {
  const { app } = linkedApp(
    "import a from 'virtual'; import b from 'ui/virtual'; globalThis.result = [a, b].join();",
  );
  const virtual = {
    name: 'virtual',
    setup(build) {
      build.onResolve({ filter: /virtual$/ }, ({ path }) => ({ path, namespace: 'virtual' }));
      build.onResolve({ filter: /refused$/ }, () => ({ errors: [{ text: 'Not today' }] }));
      build.onLoad({ filter: /./, namespace: 'virtual' }, ({ path }) => ({
        contents: path,
        loader: 'text',
      }));
    },
  };
  const buildWith = (folder) => bundlers.esbuild.build(folder, { plugins: [virtual] });
  await buildWith(app);
  assert.equal(runBundle(app), 'virtual,ui/virtual');
  await assert.rejects(buildWith(linkedApp(importing('ui/refused')).app), /Not today/);
  await assert.rejects(
    buildWith(linkedApp(importing('ui/gone')).app),
    /1 error:\nmain.js:1:\d+: ERROR: Could not resolve "ui\/gone"/,
  );
});

test('creating a plugin loads neither the Sass resolver, nor lodash, nor the Rspack support', () => {
  const script = `
    for (const name of ['vite', 'rollup', 'esbuild', 'webpack']) require('roux/' + name).rouxPlugin();
    console.log(Object.keys(require.cache).join('\\n'));`;
  const options = { cwd: __dirname, encoding: 'utf8' };
  const loaded = execFileSync(process.execPath, ['-e', script], options);
  assert.match(loaded, /resolve-import\.js/);
  assert.doesNotMatch(loaded, /dist.languages|lodash|rspack\.js/);
});
