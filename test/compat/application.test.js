// An application on govuk-frontend: its parameters, its calls and the styles of a page.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const nunjucks = require('nunjucks');
const { initializeSync } = require('roux');
const { check } = require('roux/check');
const { rouxLoader } = require('roux/nunjucks');
const { browserTest, styleOf } = require('../support/browser');
const { bundlers } = require('../support/bundlers');
const { builtCatalog, captured, shared } = require('../support/catalog');
const { roux } = require('../support/cli');
const { govukApplication, govukLibrary, GOVUK_OPTIONS } = require('../support/libraries');
const { write } = require('../support/tree');

const library = shared(govukLibrary);
const read = (name, file) => fs.readFileSync(path.join(library().root, name, file), 'utf8');

const environment = () =>
  new nunjucks.Environment(
    rouxLoader({ pantries: { [library().name]: library().path } }),
    GOVUK_OPTIONS,
  );

test('the parameters cover the documented options that a template names', async (t) => {
  const listed = JSON.parse((await roux(library().path, 'list', '--json')).stdout);
  const options = listed.flatMap(({ name, parameters }) =>
    JSON.parse(read(name, 'macro-options.json'))
      // `caller` is the block, and is not passed as an option.
      .filter((option) => option.name !== 'caller')
      .filter((option) => new RegExp(`\\b${option.name}\\b`).test(read(name, 'template.njk')))
      .map((option) => ({
        id: `${name}.${option.name}`,
        isFound: parameters.some((it) => it.name === option.name),
      })),
  );
  const missed = options.filter(({ isFound }) => !isFound).map(({ id }) => id);
  t.diagnostic(`${options.length - missed.length} of ${options.length}. Missed: ${missed}`);
  assert.ok(options.length > 250 && missed.length <= options.length * 0.05, missed.join());
});

test("unknown-parameter has no warning for the library's own calls", async () => {
  const problems = await check(initializeSync(library()));
  assert.deepEqual(
    problems.filter(({ rule }) => rule === 'unknown-parameter'),
    [],
  );
});

test('each warning for a fixture is true: without that option, the HTML is the same', async (t) => {
  const fixtures = library().names.flatMap((name) => {
    const [, macro] = /macro (\w+)/.exec(read(name, 'macro.njk'));
    const from = `{% from "govuk-frontend/${name}/macro.njk" import ${macro} %}`;
    return JSON.parse(read(name, 'fixtures.json')).fixtures.map(({ options, html }) => ({
      options,
      html,
      callWith: (code) => `${from}{{ ${macro}(${code}) }}`,
    }));
  });
  const views = fixtures.map(({ options, callWith }, index) => [
    `views/${index}.njk`,
    callWith(JSON.stringify(options, null, 1)),
  ]);
  const app = write(govukApplication(library()), Object.fromEntries(views));
  write(app, { 'typo.njk': fixtures[0].callWith('{ clases: "a" }') });
  assert.match(
    (await roux(app, 'check', 'typo.njk')).stdout,
    /"clases"\. Did you mean "classes"\?/,
  );

  const problems = JSON.parse((await roux(app, 'check', '--json', 'views/*.njk')).stdout).filter(
    ({ file }) => /\d\.njk$/.test(file),
  );
  t.diagnostic(`${problems.length} warnings for ${fixtures.length} fixtures`);
  const env = environment();
  for (const { file, message } of problems) {
    const { options, html, callWith } = fixtures[parseInt(path.basename(file))];
    const [, name] = /never reads "(.*?)"/.exec(message);
    const rendered = env.renderString(callWith('options'), {
      options: { ...options, [name]: undefined },
    });
    assert.equal(rendered.trim(), html.trim(), message);
  }
});

test("every call in the catalog renders its variant's HTML", async () => {
  const catalog = await builtCatalog(library());
  const env = environment();
  let count = 0;
  for (const name of library().names) {
    const calls = captured(catalog.read(`${name}/docs.html`), /<dd[^>]*><code>(\{%[^]*?)<\/code>/g);
    const fixtures = JSON.parse(read(name, 'fixtures.json')).fixtures.filter(
      ({ hidden }) => !hidden,
    );
    assert.deepEqual(
      calls.map((call) => env.renderString(call).trim()),
      fixtures.map(({ html }) => html.trim()),
      name,
    );
    count += calls.length;
  }
  assert.ok(count > 250);
});

browserTest('a page with three components gets their styles and scripts alone', async (page) => {
  const app = govukApplication(library());
  await bundlers.vite.build(app);
  const css = fs.readFileSync(path.join(app, 'dist/main.css'), 'utf8');
  assert.doesNotMatch(css, /govuk-accordion|govuk-table|govuk-header/);
  assert.equal(css.match(/--govuk-frontend-version:/g).length, 1);

  const html = environment().renderString(
    fs.readFileSync(path.join(app, 'views/page.njk'), 'utf8'),
  );
  await page.setContent(`<style>${css}</style><body class="govuk-frontend-supported">${html}`);
  await page.addScriptTag({ path: path.join(app, 'dist/main.js') });
  assert.equal(await styleOf(page.getByRole('button'), 'backgroundColor'), 'rgb(15, 122, 82)');
  assert.equal(await styleOf(page.getByRole('textbox'), 'borderTopWidth'), '2px');
  assert.equal(await page.locator('[data-govuk-button-init]').count(), 1);
});
