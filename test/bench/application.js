const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const Handlebars = require('handlebars');
const { ingredientsOf } = require('roux/graph');
const { createEngine, registerPartials } = require('roux/handlebars');
const { fixtureApp } = require('../support/app');
const { bundlers } = require('../support/bundlers');
const { roux } = require('../support/cli');
const { govukApplication, govukLibrary } = require('../support/libraries');
const { write } = require('../support/tree');
const { heading, race, report } = require('./measure');
const { benchPantry } = require('./pantries');

const PAGE = `{{#> main}}
  {{#*inline "head"}}<title>{{title}}</title>{{/inline}}
  {{> @acme/ui/alert message=title}}
  {{#each products}}{{> @acme/shop/product}}{{/each}}
  {{> @acme/ui/forms/field id="email" label="Email"}}
{{/main}}`;
const LAYOUT = '<!doctype html>{{> head}}<main>{{> @partial-block}}</main>';

async function engine() {
  const app = fixtureApp({ 'views/home.hbs': PAGE, 'views/layouts/main.hbs': LAYOUT });
  const file = path.join(app, 'views/home.hbs');
  const products = ['a', 'b', 'c'].map((title) => ({ title, text: 'Text', price: '$1' }));
  const context = { title: 'Home', products };

  // The same partials, each compiled, with none of roux's helpers.
  const [sources, plain] = [Handlebars.create(), Handlebars.create()];
  registerPartials(sources, PAGE, { from: file });
  for (const [name, source] of Object.entries({ ...sources.partials, main: LAYOUT }))
    plain.registerPartial(name, plain.compile(source));
  const compiled = plain.compile(PAGE);

  const render = createEngine();
  const renderWith = (data) => () => {
    let html;
    render(file, data, (error, result) => (html = error ?? result));
    return html;
  };
  const cached = { ...context, cache: true };
  const contenders = {
    cached: { run: renderWith(cached), calls: 500 },
    Handlebars: { run: () => compiled(cached), calls: 500 },
  };
  assert.equal(contenders.cached.run(), compiled(context));
  const times = await race(contenders, 41, { warmUps: 2000 });
  const { uncached } = await race({ uncached: renderWith(context) }, 21, { warmUps: 3 });
  heading('createEngine, a page with a layout and nine ingredients', { ...times, uncached });
  report(
    'a cached render against compiled Handlebars',
    times.cached / times.Handlebars,
    '× the time',
    { atMost: 1.5 },
  );
}

async function lookup(shape, { hasExports } = {}) {
  const contenders = {};
  for (const size of [100, 10_000]) {
    const { app, folder, names } = benchPantry(size, shape, true);
    if (hasExports) assert.equal(roux(folder, 'exports').status, 0);
    const page = [40, 70, 99].map((index) => `{{> ui/${names[index]}}}`).join('\n');
    write(app, {
      'package.json': {},
      'views/home.hbs': `{{#> main}}${page}{{/main}}`,
      'views/layouts/main.hbs': '{{> @partial-block}}',
    });
    contenders[size] = { run: () => ingredientsOf(path.join(app, 'views/home.hbs')), calls: 10 };
  }
  const namesFor = async (size) => (await contenders[size].run()).map(({ name }) => name);
  assert.deepEqual(await namesFor(10_000), await namesFor(100));
  const times = await race(contenders, 31, { warmUps: 50 });
  heading(
    `ingredientsOf, a page of ${(await namesFor(100)).length} in a ${shape} pantry${hasExports ? ' with an exports map' : ''}`,
    times,
  );
  report('among 10,000 against 100', times[10_000] / times[100], '× the time', { atMost: 1.5 });
}

async function styles() {
  const library = govukLibrary();
  const sizesOf = async (files) => {
    const app = write(govukApplication(library), files);
    // Lightning CSS rejects the library's media query hack for Internet Explorer.
    const config = () => ({ css: { lightningcss: { errorRecovery: true } } });
    await bundlers.vite.build(app, { plugins: [{ name: 'lenient', config }] });
    const css = fs.readFileSync(path.join(app, 'dist/main.css'));
    return [css.length / 1000, gzipSync(css).length / 1000];
  };
  const importing = (...sheets) => ({
    'main.js': 'import "./main.scss";',
    'main.scss': sheets
      .map((it) => `@use "./node_modules/govuk-frontend/dist/govuk/${it}";`)
      .join(''),
  });
  heading("GOV.UK Frontend's CSS, built by Vite");
  for (const [title, files] of Object.entries({
    'a page with three components': {},
    'all components': importing('components'),
    'the whole library': importing('index'),
  })) {
    const [plain, gzipped] = await sizesOf(files);
    report(title, plain, ' kB');
    report('  gzipped', gzipped, ' kB');
  }
}

module.exports = async () => {
  await engine();
  for (const shape of ['grouped', 'flat']) await lookup(shape);
  await lookup('grouped', { hasExports: true });
  await styles();
};
