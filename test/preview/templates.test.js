const assert = require('node:assert/strict');
const { test } = require('node:test');
const { buildCatalog } = require('roux/preview');
const { oddPantry, serving } = require('../support/serve');
const { tempFolder, write, installed, contentsOf } = require('../support/tree');

const declaring = (roux, files) => ({ 'package.json': { name: 'ui', roux }, ...files });
const template = (source, others) => ({ 'index.hbs': source, ...others });

const SHARED = declaring(
  { preview: { styles: 'p/all.scss', script: 'p/all.js' } },
  { 'p/all.scss': '.all { top: 1 + 1 }', 'p/all.js': 'globalThis.all = 1;' },
);

test('declared styles and script come first in every preview, and are stored once', async () => {
  const own = { 'index.scss': '', 'index.js': '' };
  const out = tempFolder();
  const pantry = oddPantry(
    {
      plain: template('', own),
      listing: {
        ...own,
        'preview.hbs': '{{#each styles}}"{{this}}"{{/each}}{{#each scripts}}"{{this}}"{{/each}}',
      },
      unaware: {
        ...own,
        'preview.hbs': '<link href="assets/index.css"><script src="assets/index.js"></script>',
      },
    },
    SHARED,
  );
  await buildCatalog({ ...pantry, out });
  const site = contentsOf(out);
  for (const name of ['plain', 'listing', 'unaware']) {
    assert.deepEqual(site[`${name}/preview.html`].match(/[^"]+\.(css|js)(?=")/g), [
      '../@roux/preview.css',
      'assets/index.css',
      '../@roux/preview.js',
      'assets/index.js',
    ]);
  }
  const holding = (text) =>
    Object.keys(site).filter((name) => site[name] && site[name].includes(text));
  assert.deepEqual(holding('top: 2'), ['@roux/preview.css']);
  assert.match(site['@roux/preview.js'], /globalThis.all = 1/);
});

test('a declared template is the page of each ingredient that has none', async (t) => {
  const { body, folder } = await serving(
    t,
    { a: template('a'), guide: {}, own: { 'preview.hbs': 'own {{styles}}' } },
    declaring(
      { preview: { template: 'page.hbs' } },
      { 'page.hbs': '{{ingredientName}}[{{> ingredient}}]' },
    ),
    { basePreviewModel: { styles: 'given' } },
  );
  const pages = await Promise.all(['a', 'guide', 'own'].map((name) => body(`/${name}/preview`)));
  assert.deepEqual(pages, ['a[a]', 'guide[]', 'own given']);
  write(folder, declaring({ preview: { template: 'gone.hbs' } }));
  assert.match(await body('/a/preview'), /roux.preview.template.*gone.hbs, but there is no such/);
  write(folder, declaring({ preview: { styles: 1 } }));
  assert.match(await body('/a/preview'), /roux.preview.styles.* must be/);
});

test("declared helpers come from each pantry reached, and the caller's win", async (t) => {
  const { body, folder } = await serving(
    t,
    {
      a: template('[{{one}} {{both}} {{> (lookup . "kind")}}]', {
        'model.js': 'exports.kind = "kit/b";',
      }),
    },
    declaring(
      { helpers: 'helpers.mjs' },
      {
        'helpers.mjs': 'const n = await 1; export const one = () => n, both = () => "ui";',
        ...installed('kit', { b: template('{{two}}') }, { roux: { helpers: 'h.js' } }),
        'node_modules/kit/h.js': 'exports.two = () => 2; exports.both = () => "kit";',
      },
    ),
    { helpers: { both: () => 'given' } },
  );
  assert.match(await body('/a/preview'), /\[1 given 2\]/);
  write(folder, { 'helpers.mjs': '\nnull.x;' });
  assert.match(await body('/a/preview'), /<code>helpers.mjs:2:/);
  write(folder, { 'helpers.mjs': 'export const one = () => 1, two = one;' });
  assert.match(await body('/a/preview'), /two.* comes from both .*ui.* and .*kit/);
});

test('an error has its file and line, and a missing partial suggests the nearest name', async (t) => {
  const cases = [
    ['{{> ui/a/row}}', 'x\n {{#if x y}}{{/if}}', /row.hbs:2:2[^]*#if requires exactly one/],
    ['{{> ui/a/row}}', 'x\n{{> ui/button a b}}', /row.hbs:2:1[^]*Unsupported number/],
    ['{{#> ui/a/row}}\n{{#each}}{{/each}}{{/ui/a/row}}', '{{> @partial-block}}', /index.hbs:2:1/],
    ['\n{{> ui/buton}}', '', /index.hbs:2:1[^]*Did you mean &quot;button/],
    ['\n{{> button}}', '', /index.hbs:2:1[^]*Did you mean &quot;ui\/button/],
    ['\n{{> header}}', '', /index.hbs:2:1[^]*roux.check.external/],
  ];
  const { body, folder } = await serving(t, { a: template(''), button: template('') });
  for (const [source, row, expected] of cases) {
    write(folder, { 'a/index.hbs': source, 'a/row.hbs': row });
    assert.match(await body('/a/preview'), expected);
  }
});

test("a layout's slot, and a partial that the application supplies, are marked", async () => {
  const pantry = oddPantry(
    {
      layout: template('<main>{{> content}}</main>'),
      page: template('{{#> ui/layout}}{{#*inline "content"}}filled{{/inline}}{{/ui/layout}}'),
      shell: template('{{> app-header}}'),
    },
    declaring({ check: { external: ['app-*'] } }),
  );
  const out = tempFolder();
  await buildCatalog({ ...pantry, out });
  const site = contentsOf(out);
  assert.match(site['layout/preview.html'], /<main><span data-roux-slot="content"/);
  assert.match(site['page/preview.html'], /<main>filled</);
  assert.match(site['shell/preview.html'], /Empty slot: app-header/);

  write(pantry.path, { 'shell/index.hbs': '{{> content}}' });
  await assert.rejects(
    buildCatalog({ ...pantry, out }),
    /1 of 3 .*\nui\/shell: .*could not be found/,
  );
});

test('a block that no caller gives is an empty slot, which the HTML to copy leaves out', async (t) => {
  const { body } = await serving(t, {
    dialog: template('<dialog>{{> @partial-block}}</dialog>'),
    nested: template('{{#> ui/dialog}}<p>{{> @partial-block}}</p>{{/ui/dialog}}'),
    optional: template(
      '[{{#if @partial-block}}given{{/if}}{{#> @partial-block}}default{{/@partial-block}}]',
    ),
  });
  assert.match(await body('/dialog/preview'), /<dialog><span data-roux-slot="@partial-block"/);
  assert.match(await body('/nested/preview'), /<dialog><p><span data-roux-slot/);
  assert.match(await body('/optional/preview'), /\[default\]/);
  const docs = (await body('/dialog/docs')).replace(/<[^>]*>/g, '');
  assert.match(docs, /&lt;dialog&gt;\s*&lt;\/dialog&gt;/);
  assert.doesNotMatch(docs, /roux-slot|Empty slot/);
});

test('a template that starts with a doctype is the page, and gets its styles and scripts', async (t) => {
  const source =
    '<!DOCTYPE html>\n<html lang="cy"><head><title>Own</title></head><body>text</body></html>';
  const { body } = await serving(
    t,
    { a: template(source, { 'index.scss': '', 'index.js': '' }) },
    {
      ...SHARED,
      ...declaring({ preview: { ...SHARED['package.json'].roux.preview, template: 'p/page.hbs' } }),
      'p/page.hbs': '<!doctype html>{{> ingredient}}',
    },
  );
  const links =
    '<link rel="stylesheet" href="../@roux/preview.css"><link rel="stylesheet" href="assets/index.css">';
  const scripts =
    '<script src="../@roux/preview.js"></script><script src="assets/index.js"></script>';
  assert.equal(
    (await body('/a/preview')).replace(/<script[^>]*live\.js[^>]*><\/script>\n?/, ''),
    source.replace('</head>', `${links}</head>`).replace('</body>', `${scripts}</body>`),
  );
});
