const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { readDocs } = require('roux/docs');
const { buildGraph } = require('roux/graph');
const { browserTest, expectAccessible } = require('../support/browser');
const { builtCatalog, captured, textOf } = require('../support/catalog');
const { roux } = require('../support/cli');
const { library } = require('../support/languages');
const { get, servePreview } = require('../support/serve');
const { link, tree, write } = require('../support/tree');

const tabsOf = (html) =>
  captured(/<nav class="variants"[^]*?<\/nav>/.exec(html)[0], /<a .*?>(.*?)<\/a>/g);
const MACRO =
  '{% macro _helper() %}{% endmacro %}{% macro uiTag(params) %}<b>{{ params.text }}{{ caller() if caller }}</b>{% endmacro %}';

describe('examples', () => {
  test('data stands alone, in any format, and a repeated name gets its own key', async () => {
    const ui = library(
      { examples: { data: ['demo/*.{json,yml}', '**/*.{js,ts}'] } },
      {
        a: {
          'index.hbs': '{{label}}{{size}}',
          'model.js':
            'module.exports = { label: "model", size: 1, variants: { big: { size: 2 } } };',
          'demo/10.json': { label: 'ten' },
          'demo/9.yml': 'base: &base { label: nine }\n<<: *base',
          'demo/big.json': { label: 'json' },
          'demo/big (2).json': { label: 'literal' },
          'more/big.ts': 'export default { label: "module" as string };',
        },
      },
    );
    assert.deepEqual(Object.entries(await ui.html()), [
      ['a', 'model1'],
      ['a:big', 'model2'],
      ['a:9', 'nine'],
      ['a:10', 'ten'],
      ['a:big (3)', 'json'],
      ['a:big (2)', 'literal'],
      ['a:big (4)', 'module'],
    ]);
  });

  test('a template gives a layout its content, and is in the graph for previews only', async () => {
    const ui = library(
      { examples: { templates: '*.hbs' } },
      {
        box: {
          'index.hbs': '[{{> @partial-block}}]',
          'filled.hbs': '{{#> ui/box}}{{> ui/dot}}{{/ui/box}}',
        },
        dot: { 'index.hbs': '.' },
      },
    );
    assert.deepEqual(await ui.html(), { box: '[.]', 'box:filled': '[.]', dot: '.' });
    const { edges } = await buildGraph(ui.pantry());
    assert.deepEqual(
      edges.map(({ to, previewOnly }) => [to, previewOnly]),
      [['ui/dot', true]],
    );
  });

  test("fixtures go through the folder's macro, and a hidden one is not listed", async () => {
    const fixtures = (...list) => ({ 'fixtures.json': { fixtures: list } });
    const ui = library(
      { entryPoints: { nunjucks: 'template.njk' }, examples: { fixtures: 'fixtures.json' } },
      {
        tag: {
          'macro.njk': MACRO,
          ...fixtures(
            { name: 'secret', hidden: true, options: { text: 's' } },
            { name: '<img>', options: { text: '<' } },
            { name: '<img>' },
          ),
        },
        related: {
          'template.njk': MACRO,
          ...fixtures(
            {
              name: 'block',
              context: { text: 'c' },
              options: { text: 'no' },
              callBlock: '<i>{{</i>',
            },
            { name: 'bare', options: { text: 'no' } },
          ),
        },
        plain: {
          'template.njk': '{{ text }}{{ params.text }}',
          ...fixtures({ name: 'x', options: { text: 'p' } }),
        },
      },
    );
    assert.deepEqual(await ui.html(), {
      plain: 'pp',
      'plain:x': 'pp',
      related: '<b>c<i>{{</i></b>',
      'related:block': '<b>c<i>{{</i></b>',
      'related:bare': '<b></b>',
      tag: '<b>&lt;</b>',
      'tag:secret': '<b>s</b>',
      'tag:<img>': '<b>&lt;</b>',
      'tag:<img> (2)': '<b></b>',
    });
    const { read } = await builtCatalog(ui);
    assert.deepEqual(tabsOf(read('tag/docs.html')), ['<img>', '<img> (2)']);
    assert.doesNotMatch(read('tag/docs.html'), /<img|secret/);
    assert.match(read('tag/variant-secret.html'), /<b>s<\/b>/);
    assert.match(textOf(read('related/docs.html')), /\{% from "ui\/related" import uiTag %\}/);
  });

  test('the macro that is named after the folder is in the graph, even if it is not declared', async () => {
    const ui = library(
      { entryPoints: { nunjucks: 't.njk' }, examples: { fixtures: '*.json' } },
      {
        dot: { 't.njk': '.' },
        tab: {
          'macro.njk':
            '{% macro subTab() %}{% endmacro %}{% macro tab() %}{% include "ui/dot" %}{% endmacro %}',
          'x.json': { fixtures: [{ name: 'x' }] },
        },
      },
    );
    assert.equal((await ui.html()).tab, '.');
    const graph = await buildGraph(ui.pantry());
    assert.deepEqual(graph.affectedBy([path.join(ui.path, 'dot/t.njk')]), ['ui/dot', 'ui/tab']);
  });

  test('a broken example names its file and line, and the others still render', async () => {
    const ui = library(
      { examples: { data: 'demo/*', fixtures: '*.json' } },
      {
        a: {
          'index.hbs': '{{label}}',
          'demo/a.json': { label: 'fine' },
          'demo/b.json': '{\n  "a": 1,\n  "b": x\n}',
          'demo/c.yml': 'a: 1\nb: [\nc: 2',
          'demo/d.js': '\nmodule.exports = {{};',
          'demo/e.json': link(
            path.join(tree({ 'secret.json': { label: 'secret' } }), 'secret.json'),
          ),
          'fixtures.json': '{ "fixtures": [\n  { "name": "a" },\n  {}\n] }',
        },
      },
    );
    const results = (await ui.render()).map(
      ({ html, error }) => error?.replaceAll(path.sep, '/') ?? html,
    );
    [
      /^fine$/,
      /^fine$/,
      /^a\/demo\/b\.json:3:8: .*JSON/,
      /^a\/demo\/c\.yml:3:1: .*YAML/,
      /^a\/demo\/d\.js:2:/,
      /^a\/demo\/e\.json: .*outside the package/,
      /^a\/fixtures\.json:3:3: Fixture 2 needs a "name"/,
    ].forEach((pattern, index) => assert.match(results[index], pattern));
    assert.deepEqual(
      await ui.problems(),
      ['demo/b.json:3', 'demo/c.yml:3', 'demo/d.js:2', 'fixtures.json:3'].map(
        (at) => `error syntax a/${at}`,
      ),
    );
  });

  browserTest('80 of them can be filtered and chosen from the keyboard', async (page, t) => {
    const fixtures = Array.from({ length: 80 }, (_, index) => ({
      name: `Size ${index}`,
      options: { label: `n${index}` },
    }));
    const ui = library(
      { examples: { fixtures: 'fixtures.json' } },
      { a: { 'index.hbs': '<p>{{label}}</p>', 'fixtures.json': { fixtures } } },
    );
    const url = `${await servePreview(t, ui)}/a/docs`;
    await expectAccessible(page, url);
    assert.ok((await page.locator('.preview-panel iframe').boundingBox()).y < 500);
    await page.getByLabel('Filter 80 variants').fill('77 size');
    assert.equal(await page.locator('.variants a:visible').count(), 1);
    await page.keyboard.press('Enter');
    await page.frameLocator('.preview-panel iframe').getByText('n77').waitFor();
    assert.equal(
      (await page.locator('[data-markup] > div:visible code').innerText()).trim(),
      '<p>n77</p>',
    );
  });
});

describe('roux render', () => {
  const pantry = () =>
    library(
      {},
      {
        a: {
          'index.hbs': '<p>{{{label}}}</p>',
          'index.scss': 'broken {',
          'model.js':
            'console.log("noise"); module.exports = { label: "\\u202bא\\t", variants: { "--> \\u001b": { label: "\\u001b[2J" } } };',
        },
        guide: {},
      },
    );

  test('prints only HTML to stdout, and keeps names and control characters as text', async () => {
    const ui = pantry();
    const { status, stdout, stderr } = await roux(ui.path, 'render');
    assert.deepEqual([status, stderr], [0, 'noise\n']);
    assert.equal(
      stdout,
      '<!-- ui/a -->\n<p>\u202bא\t</p>\n<!-- ui/a "--&gt; \\u001b" -->\n<p>\\u001b[2J</p>\n',
    );
    assert.deepEqual(await ui.render('ui/a', '--variant', '--> \u001b'), [
      { ingredientPath: 'ui/a', variant: '--> \u001b', html: '<p>\u001b[2J</p>' },
    ]);
  });

  test('explains a wrong name, variant or option', async () => {
    const ui = pantry();
    for (const [args, status, message] of [
      [['aa'], 1, /no ingredient "aa"\nDid you mean "a"/],
      [['guide'], 1, /"guide" has no template/],
      [['a', '--variant', 'nothing-like-it'], 1, /no variant "nothing-like-it"/],
      [['--variant', 'x'], 2, /requires a name/],
    ]) {
      const result = await ui.run('render', ...args);
      assert.deepEqual([result.status, result.stdout], [status, '']);
      assert.match(result.stderr, message);
    }
  });

  test('a model that loops or exits fails alone', async () => {
    const ui = library(
      {},
      {
        exits: { 'index.hbs': '', 'model.js': 'process.exit(0);' },
        fine: { 'index.hbs': 'fine' },
        loops: { 'index.hbs': '', 'model.js': 'for (;;);' },
      },
    );
    const [exits, fine, loops] = await ui.render('--time-limit', '2');
    assert.match(exits.error, /process\.exit/);
    assert.deepEqual(fine, { ingredientPath: 'ui/fine', variant: null, html: 'fine' });
    assert.match(loops.error, /did not finish/);
  });
});

describe('docs in front matter', () => {
  const naming = (file, rest = '') => ({ 'ingredient.md': `---\ndocs: ${file}\n---\n${rest}` });

  test('supplies the title, the description and the prose after its own', async (t) => {
    const readme = '# Read me\n\nFrom the README.\n\n## Use\n\n[b](../../b/README.md) ![x](x.svg)';
    const ui = library(
      {},
      {
        a: { ...naming('docs/README.md'), 'docs/README.md': readme, 'docs/x.svg': '<svg/>' },
        b: { ...naming('README.md', '# Own\n\nMine.\n\n## Use'), 'README.md': '## Use\n\nTheirs.' },
      },
    );
    const [a, b] = await Promise.all(
      Object.values(ui.pantry().ingredients).map((it) => readDocs(it)),
    );
    assert.deepEqual(
      [a.title, a.description, b.title, b.description],
      ['Read me', 'From the README.', 'Own', 'Mine.'],
    );
    assert.match(b.markdown, /Mine[^]*Theirs/);
    assert.deepEqual(await ui.problems(), []);

    const { read, names } = await builtCatalog(ui);
    assert.match(read('a/docs.html'), /intro"><p>From the README[^]*href="\.\.\/b\/docs\.html"/);
    assert.ok(names.includes('@roux/pictures/a/docs/x.svg'));
    assert.match(read('b/docs.html'), /Mine[^]*id="use"[^]*id="use-1"[^]*Theirs/);

    const url = await servePreview(t, ui);
    assert.match((await get(url, '/b/docs')).body, /Theirs/);
    write(ui.path, { 'b/README.md': 'Edited.' });
    assert.match((await get(url, '/b/docs')).body, /Edited/);
  });

  test('is a warning, and is not read, if it is missing or outside the ingredient', async () => {
    const ui = library(
      {},
      {
        gone: naming('README.md'),
        linked: { ...naming('README.md'), 'README.md': link('../secret.md') },
        outside: naming('../secret.md'),
        url: naming('https://example.com/a.md', 'Prose.'),
      },
      { 'secret.md': 'Confidential.' },
    );
    assert.deepEqual(
      await ui.problems(),
      ['gone', 'linked', 'outside'].map((name) => `warning front-matter ${name}/ingredient.md:2`),
    );
    const { read, names } = await builtCatalog(ui);
    assert.deepEqual(
      names.filter((name) => read(name).includes('Confidential')),
      [],
    );
  });
});
