const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { fixtureApp } = require('../support/app');
const { runBundle } = require('../support/bundlers');
const { snippetsOf } = require('../support/docs');
const { output } = require('../support/run');
const { installed, ROOT } = require('../support/tree');

const HERO = {
  'index.scss': '.hero { background: url(assets/sky.png) }',
  // Too large for Vite to inline.
  'assets/sky.png': 'sky'.repeat(2000),
  'index.hbs': '<h1>{{> kit/hero/title}}</h1>',
  'title.hbs': '{{title}}',
};
const files = {
  ...snippetsOf('docs/adapters.md'),
  'main.js': `import map from 'lodash/map';
    import { formatPrice } from '@acme/shop/price';
    import { mountProduct } from '@acme/shop/product';
    import dismissible from '@acme/ui/alert';
    globalThis.result = [map([250], formatPrice), typeof mountProduct, typeof dismissible].join();`,
  'main.scss': '@use "@acme/shop/product"; @use "~@acme/ui/button"; @use "kit/hero";',
  ...installed('kit', { hero: HERO }, { roux: { pantryRoot: 'src' } }),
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

function assertAssetIsCopied(app, css) {
  const [, url] = /\.hero ?\{\s*background: ?url\((.*?)\)/.exec(css);
  assert.equal(read(app, `dist/${url}`), HERO['assets/sky.png']);
}

test('the Sass snippet compiles both pantries', () =>
  assertStyled(node(fixtureApp(files), 'build-css.js')));

test('the esbuild snippet builds', () => {
  const app = fixtureApp(files);
  node(app, 'build-js.js');
  assert.equal(runBundle(app), RESULT);
});

test('the Rollup snippet builds', () => {
  const app = fixtureApp(files);
  node(app, bin('rollup/dist/bin/rollup'), '--config', '--failAfterWarnings');
  assert.equal(runBundle(app), RESULT);
});

test('the Vite snippet builds', () => {
  const page =
    '<link rel="stylesheet" href="main.scss"><script type="module" src="main.js"></script>';
  const app = fixtureApp({ ...files, 'index.html': page });
  node(app, bin('vite/bin/vite.js'), 'build');
  const built = (extension) =>
    `dist/assets/${fs.readdirSync(path.join(app, 'dist/assets')).find((name) => name.endsWith(extension))}`;
  assertStyled(read(app, built('.css')));
  assertAssetIsCopied(app, read(app, built('.css')));
  fs.renameSync(path.join(app, built('.js')), path.join(app, 'dist/main.js'));
  const document = { createElement: () => ({ relList: { supports: () => true } }) };
  assert.equal(runBundle(app, { document }), RESULT);
});

// Rspack has its own plugin for extracting CSS.
const forRspack = (config) =>
  config.replace(
    "require('mini-css-extract-plugin')",
    "require('@rspack/core').CssExtractRspackPlugin",
  );

for (const [tool, adapt] of [
  ['webpack', String],
  ['@rspack/core', forRspack],
]) {
  test(`the webpack snippet builds with ${tool}`, () => {
    const app = fixtureApp({
      ...files,
      'webpack.config.js': adapt(files['webpack.config.js']),
      'main.js': `${files['main.js']} globalThis.result += require('./page.hbs')({ title: 'Sale' });`,
      'page.hbs': '{{> kit/hero}}',
    });
    const script = `const tool = require('${tool}');
      (tool.rspack ?? tool)(require('./webpack.config.js'), (e, s) => console.log(e ?? s.toString({ preset: 'errors-warnings', colors: false })))`;
    assert.match(node(app, '-e', script), /^\w+ compiled successfully\s*$/);
    assert.equal(runBundle(app), `${RESULT}<h1>Sale</h1>`);
    assertStyled(read(app, 'dist/main.css'));
    assertAssetIsCopied(app, read(app, 'dist/main.css'));
  });
}

test('the table of tools names the versions that are tested', () => {
  const page = fs.readFileSync(path.join(ROOT, 'docs/adapters.md'), 'utf8');
  const PACKAGES = {
    Sass: ['sass-1', 'sass'],
    Handlebars: ['handlebars'],
    Vite: ['vite-6', 'vite-7', 'vite'],
    Rollup: ['rollup'],
    esbuild: ['esbuild'],
    webpack: ['webpack'],
    Rspack: ['@rspack/core'],
    '`handlebars-loader`': ['handlebars-loader'],
    Vitest: ['vitest'],
    Jest: ['jest'],
    TypeScript: ['typescript'],
    '`eslint-plugin-import`': ['eslint-plugin-import'],
    pnpm: ['pnpm'],
    "Yarn Plug'n'Play": ['@yarnpkg/cli-dist'],
  };
  const majorOf = (name) =>
    /^(0\.)?\d+/.exec(JSON.parse(read(ROOT, `node_modules/${name}/package.json`)).version)[0];
  for (const [tool, names] of Object.entries(PACKAGES)) {
    const [, versions] = new RegExp(`^\\| ${tool} +\\| (.*?) +\\|`, 'm').exec(page);
    assert.equal(versions, names.map(majorOf).join(', '), tool);
  }
});

test('Express renders partials three levels deep across both pantries', async (t) => {
  const page = '{{> @acme/shop/product price="$89.00"}}';
  const app = fixtureApp({
    ...files,
    ...snippetsOf('docs/applications.md'),
    'views/home.hbs': page,
    'page.hbs': page,
  });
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
  assert.equal(node(app, 'build-html.js'), `${html}\n`);
});

test('the custom loader resolves a Less entry point', async () => {
  const app = fixtureApp({ ...files, ...installed('ui', { button: { 'index.less': '' } }) });
  const findLess = require(path.join(app, 'less-loader.js'));
  const importer = path.join(app, 'main.less');
  assert.equal(
    await findLess('ui/button', importer),
    path.join(app, 'node_modules/ui/button/index.less'),
  );
  assert.equal(await findLess('./local', importer, () => 'fallback'), 'fallback');
});
