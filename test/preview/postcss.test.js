const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { buildGraph } = require('roux/graph');
const { builtCatalog } = require('../support/catalog');
const { library } = require('../support/languages');
const { get, servePreview } = require('../support/serve');
const { link, ROOT, write } = require('../support/tree');

const configFor = (value) => `module.exports = { plugins: [{
  postcssPlugin: 'brand',
  Declaration(node) {
    if (node.value === 'bad') throw node.error('Not a brand colour');
    if (node.value === 'brand') node.value = '${value}';
  },
}] };`;

test("preview.postcss runs the package's configuration after Sass, and follows edits to it", async (t) => {
  const ui = library(
    { preview: { postcss: true } },
    {
      a: {
        'index.scss': '@use "parts/x";',
        'parts/_x.scss': 'a { color: brand; background: url(../assets/x.svg) }',
        'assets/x.svg': '',
      },
      b: { 'index.js': 'import "./x.css";', 'x.css': 'b { color: brand }' },
      c: { 'index.scss': '@use "x";', '_x.scss': '\n\nc { color: bad }' },
    },
    { 'postcss.config.js': configFor('teal') },
  );
  const url = await servePreview(t, ui);
  const body = async (route) => (await get(url, route)).body;
  assert.match(await body('/a/assets/index.css'), /color: teal;\s+background: url\(x\.svg\)/);
  assert.match(await body('/a/assets/index.css.map'), /"a\/parts\/_x\.scss"/);
  assert.match(await body('/b/assets/index.js'), /color: teal/);
  assert.match(await body('/c/assets/index.css'), /_x\.scss:3:\d+[^]*Not a brand colour/);
  write(ui.path, { 'postcss.config.js': configFor('maroon') });
  assert.match(await body('/a/assets/index.css'), /color: maroon/);
  const graph = await buildGraph(ui.pantry());
  assert.equal(graph.affectedBy([path.join(ui.path, 'postcss.config.js')]).length, 3);
});

test('the configuration is not run unless it is declared, and is required if it is', async () => {
  const byName = { a: { 'index.scss': 'a { color: brand }' } };
  const { read } = await builtCatalog(
    library({}, byName, { 'postcss.config.js': configFor('teal') }),
  );
  assert.match(read('a/assets/index.css'), /color: brand/);
  const outer = { '../postcss.config.js': configFor('teal') };
  await assert.rejects(
    builtCatalog(library({ preview: { postcss: true } }, byName, outer)),
    /"roux\.preview\.postcss" is set, but .*No PostCSS Config/,
  );
});

test('Tailwind generates the classes that templates use, and sees a new one', async (t) => {
  const ui = library(
    { preview: { postcss: true, styles: './app.css' } },
    { a: { 'index.hbs': '<p class="underline">' } },
    {
      'app.css': '@import "tailwindcss";',
      'postcss.config.mjs': 'export default { plugins: { "@tailwindcss/postcss": {} } };',
      'node_modules/tailwindcss': link(path.join(ROOT, 'node_modules/tailwindcss')),
      'node_modules/@tailwindcss/postcss': link(
        path.join(ROOT, 'node_modules/@tailwindcss/postcss'),
      ),
    },
  );
  assert.deepEqual(await ui.problems(), []);
  const url = await servePreview(t, ui);
  const classes = async () =>
    (await get(url, '/@roux/preview.css')).body.match(/\.(underline|italic)\b/g);
  assert.deepEqual(await classes(), ['.underline']);
  write(ui.path, { 'a/index.hbs': '<p class="italic underline">' });
  assert.deepEqual(await classes(), ['.italic', '.underline']);
});
