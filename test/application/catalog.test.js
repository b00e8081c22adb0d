// The table of parameters, and the call to copy, on a docs page.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { browserTest } = require('../support/browser');
const { builtCatalog, captured, HOSTS, serveCatalog } = require('../support/catalog');
const { LANGUAGES, library } = require('../support/languages');
const { write } = require('../support/tree');

const callsIn = (html) => captured(html, /<dd[^>]*><code>(\{[^]*?)<\/code>/g);
const callsOf = async (roux, a, others) =>
  callsIn((await builtCatalog(library(roux, { a, ...others }))).read('a/docs.html'));
const modelOf = (data) => `module.exports = ${JSON.stringify(data)};`;

const TEXTS = [
  'plain',
  'a "b"',
  `"it's"`,
  '}} %} {{x}} #{y}',
  'one\ntwo\nthree',
  `it's Bob's`,
  `'a' "b" "c" #{d}`,
  '<b>&é😀',
  'a\\b',
  '',
  ' ',
];

for (const { id, extension, renderInApp } of LANGUAGES) {
  test(`${id}: each variant's call renders that variant`, async () => {
    const texts = id === 'twig' ? TEXTS.filter((it) => !it.includes('\\')) : TEXTS;
    const variants = Object.fromEntries(texts.map((text, index) => [`v${index}`, { text }]));
    const model = { text: 'a', count: -1.5, on: true, off: null, variants };
    const source = '[{{ text }}|{{ count }}|{{ on }}|{{ off }}]';
    const ui = library(
      { entryPoints: { [id]: `a.${extension}` } },
      { a: { [`a.${extension}`]: source, 'model.js': modelOf(model) } },
    );
    const calls = callsIn((await builtCatalog(ui)).read('a/docs.html'));
    assert.deepEqual(
      calls.map((call) => renderInApp(call, {}, { pantries: { ui: ui.path } }).trim()),
      Object.values(await ui.html()),
    );
    assert.doesNotMatch(calls.join(), /variants/);
  });
}

test('Handlebars names a variable for what it has no literal for, and leaves out what is not read', async () => {
  const model = 'module.exports = { items: [1], run() {}, unused: 1, "a b": 2 };';
  assert.deepEqual(
    await callsOf({}, { 'index.hbs': '{{items}}{{run}}{{[a b]}}', 'model.js': model }),
    ['{{> ui/a items=items run=run [a b]=2}}'],
  );
});

test('Handlebars has the block form if the template needs a block', async () => {
  const model = { 'model.js': 'exports.title = "T";' };
  const b = { 'index.hbs': '{{> @partial-block}}' };
  for (const [source, call] of Object.entries({
    '{{title}}{{> @partial-block}}': '{{#> ui/a title="T"}}\n  …\n{{/ui/a}}',
    '{{#if @partial-block}}{{> @partial-block}}{{/if}}': '{{> ui/a}}',
    '{{#> ui/b}}{{title}}{{/ui/b}}': '{{> ui/a title="T"}}',
  }))
    assert.deepEqual(await callsOf({}, { 'index.hbs': source, ...model }, { b }), [call]);
});

test('a macro is called as it is declared, and an example that is a call is shown as it is', async () => {
  const roux = {
    entryPoints: { nunjucks: 'a.njk', macro: 'macro.njk' },
    examples: { fixtures: 'fixtures.json', templates: 'demo.njk' },
  };
  const from = '{% from "ui/a/macro.njk" import a %}\n';
  const fixtures = [
    { name: 'list', options: { items: [{ 'data-id': 1 }] } },
    { name: 'block', options: {}, callBlock: '<p>Hi</p>' },
  ];
  const a = {
    'macro.njk': '{% macro a(params) %}{% include "./a.njk" %}{% endmacro %}',
    'a.njk': '{{ params.items | length }}{{ caller() if caller }}',
    'model.js': 'exports.params = { items: [] };',
    'fixtures.json': { fixtures },
    'demo.njk': `${from}<p>{{ a({}) }}</p>\n`,
  };
  assert.deepEqual(await callsOf(roux, a), [
    `${from}{{ a({ items: [] }) }}`,
    `${from}{{ a({ items: [{ "data-id": 1 }] }) }}`,
    `${from}{% call a({}) %}\n<p>Hi</p>\n{% endcall %}`,
    `${from}<p>{{ a({}) }}</p>`,
  ]);

  const byName = {
    'macro.njk': '{% macro a(text, kind) %}{{ caller() }}{% endmacro %}',
    'a.njk': '',
    'model.js': 'exports.text = "T";',
  };
  assert.deepEqual(await callsOf(roux, byName), [
    `${from}{% call a(text="T") %}\n  …\n{% endcall %}`,
  ]);
});

test('a Twig macro gets its arguments by position', async () => {
  const a = {
    'a.twig': '{% macro a(text, size = [1, 2], kind, more) %}{{ text }}{% endmacro %}',
    'model.js': modelOf({ kind: 'k', text: 't' }),
  };
  assert.deepEqual(await callsOf({ entryPoints: { twig: 'a.twig' } }, a), [
    `{% from "ui/a" import a %}\n{{ a('t', null, 'k') }}`,
  ]);
});

test('the table keeps text as text, and follows edits', async (t) => {
  const docs = (text) => `---\nparameters:\n  label: ${text}\n---\nA.`;
  const a = {
    'ingredient.md': docs('A <b> tag'),
    'index.hbs': '{{label}}{{kind}}',
    'model.js': 'exports.label = "<i>";',
  };
  const { pantry, main } = await serveCatalog(t, { a, b: { 'index.hbs': '' } });
  const cells = async () => captured(await main('/a/docs'), /<td>(.*?)<\/td>/g);
  assert.deepEqual(await cells(), ['kind', '', '', 'label', 'A <b> tag', '"<i>"']);
  write(pantry.path, { 'a/ingredient.md': docs('Changed') });
  assert.equal((await cells())[4], 'Changed');
  write(pantry.path, { 'a/index.hbs': '{{label}}{{size}}' });
  assert.deepEqual(await cells(), ['label', 'Changed', '"<i>"', 'size', '', '']);
  assert.doesNotMatch(await main('/b/docs'), /Parameters/);
});

browserTest(
  'choosing a variant shows its call, which is what the button copies',
  async (page, t) => {
    const model = modelOf({ label: 'One', variants: { two: { label: 'Two' } } });
    const { docs } = await HOSTS.static(
      t,
      library({}, { a: { 'index.hbs': '{{label}}', 'model.js': model } }),
    );
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await page.goto(docs('a'));
    const shown = () => page.locator('.imports dd:visible code').textContent();
    assert.equal(await shown(), '{{> ui/a label="One"}}');
    await page.getByRole('link', { name: 'two' }).click();
    assert.equal(await shown(), '{{> ui/a label="Two"}}');
    await page.getByRole('button', { name: 'Copy the Handlebars import' }).click();
    assert.equal(
      await page.evaluate(() => navigator.clipboard.readText()),
      '{{> ui/a label="Two"}}',
    );
  },
);
