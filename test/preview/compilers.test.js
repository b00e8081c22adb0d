const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { pathToFileURL } = require('node:url');
const express = require('express');
const { buildCatalog } = require('roux/preview');
const { browserTest } = require('../support/browser');
const { runCli } = require('../support/cli');
const { listen, oddPantry, servePreview, serving } = require('../support/serve');
const { tree, tempFolder, under, ingredients, installed } = require('../support/tree');
const { contentsOf, link, ROOT } = require('../support/tree');

/** Builds a pantry, and returns the site's folder and the sorted warnings, with short paths. */
async function build(pantry) {
  const out = tempFolder();
  const warnings = [];
  const prefix = `${path.relative('.', pantry.path)}/`;
  const onWarning = (message) => warnings.push(message.replace(prefix, ''));
  await buildCatalog({ ...pantry, out, onWarning });
  return { out, warnings: warnings.sort() };
}

function assertLines(lines, patterns) {
  assert.equal(lines.length, patterns.length, lines.join('\n'));
  for (const [index, pattern] of patterns.entries()) assert.match(lines[index], pattern);
}

const VITE_FEATURES = {
  'package.json': { name: 'ui', type: 'module', sideEffects: ['*.css', '*.scss'] },
  'index.html': `<body><script type="module">
    import { results } from './deep/a/index.js';
    window.results = results;
  </script>`,
  'images/far.svg': 'far',
  ...under('node_modules/icons', {
    'package.json': { name: 'icons' },
    'index.js': 'export default new URL("./icon.svg", import.meta.url).href;',
    'icon.svg': 'icon',
  }),
  ...ingredients({
    'deep/a': {
      'index.hbs': '',
      'index.js': `
        import raw from './assets/x.svg?raw';
        import rawScss from './inline.scss?raw';
        import url from './assets/x.svg?url';
        import dataUrl from './assets/x.svg?inline';
        import font from './font.ttf';
        import inline from './inline.scss?inline';
        import plain from './plain.css?inline';
        import sheetUrl from './plain.css?url';
        import classes from './a.module.scss';
        import icon from 'icons';
        import typed from './typed.ts';

        const add = (className) => Object.assign(document.body.appendChild(document.createElement('p')), { className });
        const styleOf = (className) => getComputedStyle(add(className));
        const read = async (url) => (await fetch(url)).text();
        const atStart = [styleOf(classes.title).order, styleOf('title').order, styleOf('inline').order];
        await new Promise((resolve) => setTimeout(resolve));
        document.head.appendChild(document.createElement('style')).textContent = inline + plain;
        const urls = [
          new URL('./assets/x.svg', import.meta.url),
          new URL(\`../../images/far.svg\`, import.meta.url),
          styleOf('inline').backgroundImage.slice(5, -2),
          url, dataUrl, font, icon, typed,
        ];
        export const results = (window.results = {
          raw, rawScss, atStart,
          later: [styleOf('inline').order, styleOf('plain').order],
          files: await Promise.all(urls.map(read)),
          sheet: /order: ?3/.test(await read(sheetUrl)),
          isData: dataUrl.startsWith('data:image/svg+xml'),
          hash: new URL('./assets/x.svg#top', import.meta.url).hash,
          isServer: import.meta.env.SSR,
          text: "new URL('./assets/x.svg', import.meta.url)",
        });`,
      'typed.ts': 'export default new URL("beside.svg", import.meta.url).href as string;',
      'beside.svg': 'beside',
      'assets/x.svg': 'near',
      'font.ttf': 'font',
      'a.module.scss': '$n: 1; .title { order: $n }',
      'inline.scss': '.inline { order: 1 + 1; background: url(./assets/x.svg) }',
      'plain.css': '.plain { order: 3 }',
    },
  }),
};

browserTest('a script gets the same values as in Vite, live and static', async (page, t) => {
  const pantry = { name: 'ui', path: tree(VITE_FEATURES) };
  const resultsAt = async (url) => {
    await page.goto(url);
    return (await page.waitForFunction(() => window.results)).jsonValue();
  };

  const { build: viteBuild } = await import('vite');
  const outDir = tempFolder();
  await viteBuild({
    root: pantry.path,
    logLevel: 'silent',
    build: { outDir, assetsInlineLimit: 0 },
  });
  const expected = await resultsAt(await listen(t, express().use(express.static(outDir))));
  assert.deepEqual(expected.atStart, ['1', '0', '0']);
  assert.deepEqual(expected.files, 'near far near near near font icon beside'.split(' '));

  const { out, warnings } = await build(pantry);
  assert.deepEqual(warnings, []);
  assert.ok(!JSON.stringify(contentsOf(out)).includes(pantry.path));
  const site = await listen(t, express().use('/sub', express.static(out)));
  const live = await servePreview(t, pantry);
  for (const url of [`${site}/sub/deep/a/preview.html`, `${live}/deep/a/preview`]) {
    assert.deepEqual(await resultsAt(url), expected);
    assert.deepEqual(await page.evaluate('ingredientExports.results'), expected);
  }
});

browserTest('classic, AMD and awaiting scripts run from a file: URL', async (page) => {
  const picture = '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>';
  const draw = `const image = new Image();
    image.src = new URL('./x.svg', import.meta.url);
    image.onload = () => (window.width = image.width);`;
  const showing = (files) => ({ 'index.hbs': '', 'x.svg': picture, ...files });
  const scripts = {
    plain: showing({
      'index.js': `${draw} export { default as a } from './x.svg' with { type: 'text' };`,
    }),
    waits: showing({ 'preview.js': `await 0; ${draw}` }),
    amd: showing({ 'index.js': 'define(["./b"], (b) => ({ b }));', 'b.js': 'define(() => 2);' }),
  };
  const { out } = await build(
    oddPantry(scripts, { 'package.json': { name: 'ui', sideEffects: false } }),
  );
  await page.route(
    (url) => url.protocol === 'file:',
    (route) => route.continue(),
  );
  const open = (name) => page.goto(pathToFileURL(path.join(out, name, 'preview.html')).href);
  for (const name of ['waits', 'plain']) {
    await open(name);
    assert.equal(await (await page.waitForFunction(() => window.width)).jsonValue(), 7);
  }
  assert.equal(await page.evaluate('ingredientExports.a'), picture);
  await open('amd');
  assert.equal(await page.evaluate('ingredientExports.b'), 2);
});

browserTest(
  'a script can import a template, with its partials, helpers and assets',
  async (page, t) => {
    const { url } = await serving(
      t,
      {
        a: {
          'index.hbs': '',
          'index.js': `require('handlebars/runtime').registerHelper('own', () => 'own');
          exports.row = require('./row.hbs');
          exports.logo = require('kit/logo?entry=handlebars');`,
          'row.hbs':
            '{{shout name}} {{year}} {{own}} {{> ui/tree}} {{#> kit/box}}{{name}}{{/kit/box}}',
        },
        tree: { 'index.hbs': '({{name}}{{#each children}}{{> ui/tree}}{{/each}})' },
      },
      {
        'package.json': { name: 'ui', roux: { helpers: './helpers.js' } },
        'helpers.js': 'export const shout = (text) => text.toUpperCase(), year = () => 2000;',
        'node_modules/handlebars': link(path.join(ROOT, 'node_modules/handlebars')),
        ...installed('kit', {
          box: { 'index.hbs': '[{{> @partial-block}}]' },
          logo: { 'index.hbs': '{{rouxAsset "kit/logo/assets/x.svg#a"}}', 'assets/x.svg': 'logo' },
        }),
      },
    );
    await page.goto(`${url}/a/preview`);
    assert.equal(
      await page.evaluate('ingredientExports.row({ name: "<a", children: [{ name: "b" }] })'),
      '&lt;A 2000 own (&lt;a(b)) [&lt;a]',
    );
    const logo = await page.evaluate('ingredientExports.logo()');
    assert.deepEqual([await (await fetch(logo)).text(), new URL(logo).hash], ['logo', '#a']);
  },
);

test('an import that cannot work is an error with its file and line', async () => {
  const importing = (template) => ({ 'index.js': 'require("./row.hbs")', 'row.hbs': template });
  const pantry = oddPantry(
    {
      a: importing('\n{{#if}'),
      b: importing('\n {{> ui/d}}'),
      c: importing('{{icon "x"}}'),
      d: { 'index.js': 'import "./.env?url";', '.env': 'SECRET' },
      e: { 'index.js': 'await 0;\nimport "./gone.js";' },
      fine: importing('{{title}}'),
    },
    {
      'package.json': { name: 'ui', roux: { helpers: './helpers.js' } },
      'helpers.js': 'exports.icon = require("node:fs").readFileSync;',
    },
  );
  const { errors } = await build(pantry).catch((error) => error);
  assertLines(
    errors.map(({ message }) => message),
    [
      /a\/row.hbs:2:\d+: /,
      /b\/row.hbs:2:2: .*handlebars/,
      /helpers.js:1:24: Could not resolve "node:fs". It is part of Node/,
      /d\/.env: A preview does not serve dotfiles/,
      /e\/index.js:2:8: Could not resolve/,
    ],
  );
});

test('a build warns of what a script cannot do in a preview, and passes on what esbuild says', async () => {
  const lines = [
    'import.meta.glob("./*.svg");',
    'use(import.meta.env.VITE_API, import.meta.env.DEV, import.meta.hot);',
    'use(new URL(`./${name}.svg`, import.meta.url));',
    'use(new URL("./.env", import.meta.url));',
    'new Worker(new URL("./worker.js", import.meta.url));',
    'import "https://example.com/a.js";',
    'import "./worker.js?worker"; import "./a.module.scss"; import "./row.hbs"; import "../shared.js";',
  ];
  const { out, warnings } = await build(
    oddPantry(
      {
        a: {
          'index.js': lines.join('\n'),
          '.env': 'SECRET',
          'worker.js': '',
          'a.module.scss': ':export { size: 1 }',
          'row.hbs': '{{> (name)}}\n{{> cell}}\n{{#> slot}}{{/slot}}',
        },
        b: { 'preview.js': 'import "../shared.js";' },
      },
      { 'shared.js': '\nuse({ a: 1, a: 2 });' },
    ),
  );
  assertLines(warnings, [
    /^a\/a.module.scss: .*:export/,
    /^a\/index.js:1:1: import.meta.glob is undefined/,
    /^a\/index.js:2:5: import.meta.env.VITE_API is undefined/,
    /^a\/index.js:3:\d+: .*built at run time/,
    /^a\/index.js:4:\d+: ".\/.env" is not a file that a preview can serve/,
    /^a\/index.js:5:\d+: .*without bundling/,
    /^a\/index.js:6:8: .*example.com/,
    /^a\/row.hbs:1:1: .*partial .*at run time/,
    /^a\/row.hbs:1:5: The helper "name"/,
    /^a\/row.hbs:2:1: The partial "cell"/,
    /^a\/worker.js: .*\?worker/,
    /^shared.js:2:13: Duplicate key "a"/,
  ]);
  assert.ok(!Object.values(contentsOf(out)).includes('SECRET'));
});

const WARNING_STYLES = [
  {
    a: { 'index.scss': '@use "../shared";\n@use "old";\n@include old.retired;' },
    b: { 'index.scss': '@use "../shared";\n@use "old";\n@import "../empty";' },
    c: { 'index.js': 'import "./c.scss";', 'c.scss': '@use "../shared";\n@warn "In a script";' },
  },
  {
    '_shared.scss': '\n  @warn "Shared";',
    '_empty.scss': '',
    ...under('node_modules/old', {
      'package.json': { name: 'old' },
      '_index.scss': `${'@import "empty";\n'.repeat(9)} @mixin retired { @warn "Retired" }`,
      '_empty.scss': '',
    }),
  },
];

for (const sass of ['sass-embedded', 'sass']) {
  test(`with ${sass}, a build reports each warning once, and a dependency's deprecations once in all`, async () => {
    const [byName, others] = WARNING_STYLES;
    const compiler = { [`node_modules/${sass}`]: link(path.join(ROOT, 'node_modules', sass)) };
    const { warnings } = await build(oddPantry(byName, { ...others, ...compiler }));
    assertLines(warnings, [
      /^_shared.scss:2:3: Shared$/,
      /^a\/index.scss:3:1: Retired$/,
      /^b\/index.scss:3:9: Sass @import rules are deprecated/,
      /^c\/c.scss:2:1: In a script$/,
      /^node_modules\/old\/_index.scss:1:9: Sass @import .*once for this dependency/,
    ]);
  });
}

test('roux build prints warnings, also when it fails', async () => {
  const pantry = oddPantry({
    a: { 'index.scss': '@warn "Careful";' },
    b: { 'index.js': 'var 1;' },
  });
  const { status, stderr } = await runCli(pantry.path, 'build', '--out', 'site');
  assert.equal(status, 1);
  assert.match(stderr, /^warning: a\/index.scss:1:1: Careful$[^]*b\/index.js:1:5/m);
});
