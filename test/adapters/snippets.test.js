const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const amd = require('rollup-plugin-amd');
const { fixtureApp } = require('../support/app');
const { bundlers, runBundle } = require('../support/bundlers');
const { snippetsOf } = require('../support/docs');
const { output } = require('../support/run');
const { installed, ROOT } = require('../support/tree');

const files = {
  ...snippetsOf('docs/adapters.md'),
  'main.js': `import map from 'lodash/map';
    import { formatPrice } from '@acme/shop/price';
    import { mountProduct } from '@acme/shop/product';
    import dismissible from '@acme/ui/alert';
    globalThis.result = [map([250], formatPrice), typeof mountProduct, typeof dismissible].join();`,
  'main.scss': '@use "@acme/shop/product"; @use "~@acme/ui/button";',
};
const RESULT = '$2.50,function,function';

const node = (cwd, ...args) => output(process.execPath, args, { cwd });
const bin = (file) => path.join(ROOT, 'node_modules', file);
const read = (app, file) => fs.readFileSync(path.join(app, file), 'utf8');

function assertStyled(css) {
  for (const selector of ['product__added', 'price', 'card__footer', 'button--danger']) {
    assert.equal(css.match(new RegExp(`\\.${selector} ?\\{`, 'g'))?.length, 1, selector);
  }
}

test('Sass', () => assertStyled(node(fixtureApp(files), 'build-css.js')));

test('esbuild', () => {
  const app = fixtureApp(files);
  node(app, 'build-js.js');
  assert.equal(runBundle(app), RESULT);
});

test('Rollup', () => {
  const app = fixtureApp(files);
  node(app, bin('rollup/dist/bin/rollup'), '--config', '--failAfterWarnings');
  assert.equal(runBundle(app), RESULT);
});

test('Vite', () => {
  const page =
    '<link rel="stylesheet" href="main.scss"><script type="module" src="main.js"></script>';
  const app = fixtureApp({ ...files, 'index.html': page });
  node(app, bin('vite/bin/vite.js'), 'build');
  const built = (extension) =>
    `dist/assets/${fs.readdirSync(path.join(app, 'dist/assets')).find((name) => name.endsWith(extension))}`;
  assertStyled(read(app, built('.css')));
  fs.renameSync(path.join(app, built('.js')), path.join(app, 'dist/main.js'));
  const document = { createElement: () => ({ relList: { supports: () => true } }) };
  assert.equal(runBundle(app, { document }), RESULT);
});

test('webpack', () => {
  const app = fixtureApp(files);
  const script =
    "require('webpack')(require('./webpack.config.js'), (e, s) => console.log(e ?? s.toString('errors-only')))";
  assert.equal(node(app, '-e', script).trim(), '');
  assert.equal(runBundle(app), RESULT);
  assertStyled(read(app, 'dist/main.css'));
});

for (const [name, { build }] of Object.entries(bundlers)) {
  test(`AMD in ${name}`, async () => {
    const main =
      "import disclosure from '@acme/ui/disclosure'; globalThis.result = disclosure.length;";
    const app = fixtureApp({ ...files, 'main.js': main });
    const plugins = [name === 'esbuild' ? require(path.join(app, 'esbuild-amd.js')) : amd()];
    await build(app, { plugins });
    assert.equal(runBundle(app), 1);
  });
}

test('Express renders partials three levels deep across both pantries', async (t) => {
  const app = fixtureApp({ ...files, 'views/home.hbs': '{{> @acme/shop/product price="$89.00"}}' });
  const server = require(path.join(app, 'server.js'))
    .set('views', path.join(app, 'views'))
    .listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  const html = await (await fetch(`http://127.0.0.1:${server.address().port}/`)).text();
  assert.match(
    html,
    /class="stack"[^]*Copper saucepan[^]*card__footer[^]*Add to basket\s+<svg class="icon"[^]*\$89\.00/,
  );
});

test('the custom loader', async () => {
  const app = fixtureApp({ ...files, ...installed('ui', { button: { 'index.less': '' } }) });
  const findLess = require(path.join(app, 'less-loader.js'));
  const importer = path.join(app, 'main.less');
  assert.equal(
    await findLess('ui/button', importer),
    path.join(app, 'node_modules/ui/button/index.less'),
  );
  assert.equal(await findLess('./local', importer, () => 'fallback'), 'fallback');
});
