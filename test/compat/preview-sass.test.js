const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { buildCatalog } = require('roux/preview');
const { oddPantry } = require('../support/serve');
const { tree, tempFolder, link, ingredients, contentsOf, ROOT } = require('../support/tree');

test('with sass-1.69, a linked pantry can be configured, and warnings have their position', async () => {
  const kit = tree({
    'package.json': { name: 'kit' },
    '_index.scss': '@forward "theme";',
    ...ingredients({
      theme: { 'index.scss': '$c: red !default;' },
      b: {
        'index.scss': '@use "kit/theme"; b { mask: url(x.svg); color: theme.$c }',
        'x.svg': 'kit',
      },
    }),
  });
  const pantry = oddPantry(
    { a: { 'index.scss': '@use "kit" with ($c: blue); @use "kit/b";\n@warn "Careful";' } },
    {
      'node_modules/kit': link(kit),
      'node_modules/sass': link(path.join(ROOT, 'node_modules/sass-1.69')),
    },
  );
  const out = tempFolder();
  const warnings = [];
  await buildCatalog({ ...pantry, out, onWarning: (message) => warnings.push(message) });
  const site = contentsOf(out);
  const css = site['a/assets/index.css'];
  assert.match(css, /color: blue/);
  assert.equal(site[path.join('a/assets', /url\((.*?)\)/.exec(css)[1])], 'kit');
  assert.match(warnings.join('\n'), /^.*a\/index.scss:2:1: Careful$/);
});
