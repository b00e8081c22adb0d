const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const {
  describeDevServer,
  describeIngredients,
  devServerFor,
} = require('../adapters/cases/ingredients');
const { eventually } = require('../support/app');
const { application } = require('../support/application');
const { bundlers, CURRENT_BUNDLERS } = require('../support/bundlers');
const { ingredients, link, under, write } = require('../support/tree');

for (const name of CURRENT_BUNDLERS) describeIngredients(name);
describeDevServer('vite');

for (const name of ['webpack', 'rspack']) {
  test(`${name}: a persistent cache keeps no stale ?ingredients`, async () => {
    const ui = {
      a: { 'index.hbs': '', 'index.scss': '.a { top: 0 }' },
      b: { 'index.hbs': '', 'index.scss': '.b { top: 0 }' },
    };
    const app = application(ui, {
      'main.js': 'import "./page.hbs?ingredients";',
      'page.hbs': '{{> nav}}',
      'nav.hbs': '{{> ui/a}}',
    });
    const directory = path.join(app, 'cache');
    const cache =
      name === 'webpack'
        ? { type: 'filesystem', cacheDirectory: directory }
        : { type: 'persistent', storage: { type: 'filesystem', directory } };
    const cssOf = async () => {
      await bundlers[name].build(app, { withStyles: true, cache });
      return fs.readFileSync(path.join(app, 'dist/main.css'), 'utf8');
    };
    assert.match(await cssOf(), /^\.a /m);
    assert.ok(fs.existsSync(directory));
    fs.rmSync(path.join(app, 'node_modules/.cache'), { recursive: true });
    assert.match(await cssOf(), /^\.a /m);
    write(app, { 'partials/nav.hbs': '{{> ui/b}}' });
    assert.match(await cssOf(), /^\.b /m);
  });
}

test("vite: the dev server names a linked pantry's CommonJS script in a warning", async (t) => {
  const app = application(
    {},
    {
      'main.js': 'import "./page.hbs?ingredients";',
      'page.hbs': '{{> kit/a}}',
      'kit/package.json': { name: 'kit' },
      ...under('kit', ingredients({ a: { 'index.hbs': '', 'index.js': 'module.exports = 1;' } })),
    },
  );
  write(app, { 'node_modules/kit': link(path.join(app, 'kit')) });
  const { server, warnings } = await devServerFor(t, 'vite', app, {
    middlewareMode: true,
    ws: false,
  });
  await server.transformRequest('/main.js');
  await eventually(() => /"kit\/a" is CommonJS.*optimizeDeps\.include/.test(warnings.join()));
});
