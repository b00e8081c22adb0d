const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { setTimeout: delay } = require('node:timers/promises');
const { rouxPlugin } = require('roux/vite');
const { fixtureApp, eventually } = require('../support/app');
const { browserTest } = require('../support/browser');
const { bundlers, readBundle, runBundle, saveWatched } = require('../support/bundlers');
const { tree, write, ingredients, installed } = require('../support/tree');
const { describeVite, serve, urlOf, linkedApp, PAGE } = require('./cases/vite');

describeVite('vite');

browserTest('the dev server runs CommonJS and Sass from installed pantries', async (page, t) => {
  const app = fixtureApp({
    'index.html': PAGE,
    'main.js': `import dismissible from '@acme/ui/alert';
      import { mountProduct } from '@acme/shop/product';
      import '@acme/ui/button?entry=sass';
      document.title = [typeof dismissible, typeof mountProduct].join();`,
  });
  await page.goto(urlOf(await serve(app, t)));
  await page.waitForFunction(() => document.title === 'function,function');
  assert.equal(
    await page.$eval('button', (button) => getComputedStyle(button).backgroundColor),
    'rgb(36, 80, 201)',
  );
});

browserTest(
  'the dev server sees a new ingredient and an edit in a linked pantry',
  async (page, t) => {
    const { app, src } = linkedApp({
      'main.js': "import title from 'ui/late'; document.title = title;",
    });
    await page.goto(urlOf(await serve(app, t)));
    await page.waitForSelector('vite-error-overlay', { state: 'attached' });
    for (const title of ['first', 'second']) {
      await delay(500);
      write(src, ingredients({ late: { 'index.js': `export default '${title}';` } }));
      await page.waitForFunction((expected) => document.title === expected, title);
    }
    assert.equal(await page.title(), 'second');
  },
);

test('a private Sass path fails the build, with the importer', async () => {
  const app = tree({
    ...installed('ui', { a: { '_b.scss': '' } }),
    'main.js': "import './main.scss';",
    'main.scss': '@use "ui/a/b";',
  });
  await assert.rejects(
    bundlers.vite.build(app),
    /private file of "ui\/a"[^]*Imported from .*main\.scss/,
  );
});

test('build --watch sees a Sass ingredient that is added after it failed', async (t) => {
  const { app, src } = linkedApp({
    'main.js': "import './main.scss';",
    'main.scss': '@use "ui/late";',
  });
  const errors = [];
  t.after(await bundlers.vite.watch(app, (error) => errors.push(error)));
  await eventually(() => errors[0]);
  const late = ingredients({ late: { 'index.scss': '.late { top: 0 }' } });
  await saveWatched('vite', src, late, () => !errors.at(-1));
  assert.match(fs.readFileSync(path.join(app, 'dist/main.css'), 'utf8'), /\.late/);
});

describe('a later Vite', () => {
  /** The plugin, with Vite's version reported as 9, which has no `customResolver`. */
  function pluginForVite9() {
    const plugin = rouxPlugin();
    return {
      ...plugin,
      async configResolved(config) {
        await plugin.configResolved.call({ meta: { viteVersion: '9.0.0' } }, config);
        assert.ok(config.resolve.alias.every((alias) => !alias.customResolver));
      },
    };
  }
  const build = (app) =>
    bundlers.vite.build(app, { withoutRoux: true, plugins: [pluginForVite9()] });
  const logo = {
    'index.scss': '.logo { background: url(assets/x.svg) }',
    'assets/x.svg': '<svg id="found"/>',
  };
  const appWith = (files, exports) =>
    tree({ ...installed('ui', { logo }, { roux: { pantryRoot: 'src' }, exports }), ...files });

  test('Sass and new URL() work without customResolver', async () => {
    const app = appWith({
      'main.scss': '@use "ui/logo"; // url(ui/logo/assets/x.svg)\n/* url(ui/logo/assets/x.svg) */',
      'main.js': `import css from './main.scss?inline';
        globalThis.result = [css, new URL('ui/logo/assets/x.svg', import.meta.url).href];`,
    });
    await build(app);
    assert.match(readBundle(app), /\.logo\{background:url\(data:[^)]*found/);
    assert.match(readBundle(app), /new URL\(.data:[^)]*found/);
  });

  test('an ingredient path in url() fails with advice, and works with exports', async () => {
    const files = {
      'main.css': 'a { background: url(ui/logo/assets/x.svg) }',
      'main.js': "import css from './main.css?inline'; globalThis.result = css;",
    };
    await assert.rejects(
      build(appWith(files)),
      /main\.css[^]*cannot resolve "ui\/logo\/assets\/x\.svg".*Run `roux exports`/,
    );
    const app = appWith(files, { './logo/assets/*': './src/logo/assets/*' });
    await build(app);
    assert.match(runBundle(app), /found/);
  });

  test('a changed dependency optimizer fails with advice', async (t) => {
    const app = tree(installed('ui', { a: { 'index.js': '' } }));
    const { client } = (await serve(app, t)).environments;
    client.depsOptimizer.registerMissingImport = undefined;
    await assert.rejects(
      client.pluginContainer.resolveId('ui/a', path.join(app, 'main.js')),
      /cannot pre-bundle "ui\/a".*Update roux/,
    );
  });
});
