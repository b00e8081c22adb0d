const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { mapValues } = require('lodash');
const { runCli } = require('../support/cli');
const { commitAll } = require('../support/git');
const { committedPantry, runJson, testInBrowser } = require('../support/testing');
const { edit, ingredients, link, ODD_FOLDER, tree, under, write } = require('../support/tree');

const BOX = { 'index.hbs': '<div class="box"></div>' };
const boxStyles = (color) => `.box { width: 10px; height: 20px; background: ${color} }`;
const svg = (fill) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="4" height="5"><path fill="${fill}" d="M0 0h4v5H0"/></svg>`;
const restyled = (pixels) => ({ status: 'changed', html: false, pixels });

async function diff(folder, ...args) {
  return (await runJson(folder, 'diff', 'main', ...args)).results;
}

testInBrowser('it lists what is added, removed or changed, in HTML or by one shade', async () => {
  const model = (variants) => `module.exports = ${JSON.stringify({ variants })};`;
  const folder = committedPantry({
    attribute: { 'index.hbs': '<p>a</p>' },
    gone: BOX,
    same: BOX,
    shade: { ...BOX, 'index.scss': boxStyles('#0f7a52') },
    variants: { ...BOX, 'model.js': model({ kept: {}, old: {} }) },
  });
  fs.rmSync(path.join(folder, 'gone'), { recursive: true });
  write(folder, {
    ...ingredients({ fresh: BOX }),
    'attribute/index.hbs': '<p id="a">a</p>',
    'shade/index.scss': boxStyles('#0f7a53'),
    'variants/model.js': model({ kept: {}, young: {} }),
  });
  const { status, stdout } = await runCli(folder, 'diff', 'main', '--json');
  const entry = (name, variant, status, html = true, pixels = 0) => {
    return { ingredientPath: `ui/${name}`, variant, status, html, pixels };
  };
  assert.deepEqual(JSON.parse(stdout), [
    entry('attribute', null, 'changed'),
    entry('fresh', null, 'added'),
    entry('gone', null, 'removed'),
    entry('shade', null, 'changed', false, 200),
    entry('variants', 'young', 'added'),
    entry('variants', 'old', 'removed'),
  ]);
  assert.equal(status, 1);
  const text = (await runCli(folder, 'diff', 'main')).stdout;
  assert.match(text, /^changed +ui\/shade +200 pixels$/m);
  assert.match(text, /9 variants with main, 2 in a browser: 2 added, 2 removed, 2 changed.\n$/);
});

testInBrowser('no browser starts if the built files are the same', async () => {
  const files = {
    'package.json': { name: 'ui' },
    'node_modules/dep/index.js': 'exports.a = 1;',
    'node_modules/dep/a.css': 'p { background: url(a.svg) }',
    'node_modules/dep/a.svg': svg('red'),
    ...ingredients({
      a: {
        'index.hbs': '<p>{{now}} {{random}}</p>',
        'model.js': 'module.exports = { now: new Date(), random: Math.random() };',
        'index.js': 'import { a } from "dep"; import "dep/a.css"; console.log(a);',
        'index.scss': 'p { color: red }',
      },
    }),
  };
  const root = tree({ '.gitignore': 'node_modules', ...under(ODD_FOLDER, files) });
  const folder = path.join(commitAll(root), ODD_FOLDER);
  write(folder, { 'a/index.scss': '// A comment\np { color: red }', 'a/ingredient.md': 'New.' });
  // Starting this as a browser would be an error.
  const { status, stdout } = await runCli(folder, 'diff', 'main', '--browser', __filename);
  assert.equal(stdout, 'Compared 1 variant with main, 0 in a browser: no difference.\n');
  assert.equal(status, 0);
});

testInBrowser('a change to any file that a page loads is found', async () => {
  const image = (script) => ({ 'index.hbs': '<img alt="">', 'preview.js': script });
  const folder = committedPantry(
    {
      below: { 'index.hbs': '<p style="height: 3000px"></p><img loading="lazy" src="/s/a.svg">' },
      computed: image('document.images[0].src = `/s/icons/${"b".trim()}.svg`;'),
      icon: { 'assets/a.svg': svg('red') },
      imported: { 'index.hbs': '<link rel="stylesheet" href="/s/a.css"><div class="box"></div>' },
      styled: {
        ...BOX,
        'index.scss': boxStyles('url(../images/a.svg)'),
      },
      templated: { 'index.hbs': '<img src="{{rouxAsset "ui/icon/assets/a.svg"}}">' },
    },
    {
      'package.json': { name: 'ui', roux: { preview: { static: { '/s': './public' } } } },
      'images/a.svg': svg('red'),
      'public/a.svg': svg('red'),
      'public/icons/b.svg': svg('red'),
      'public/a.css': '@import "b.css";',
      'public/b.css': boxStyles('red'),
    },
  );
  const files = ['icon/assets/a.svg', 'images/a.svg', 'public/a.svg', 'public/icons/b.svg'];
  for (const file of [...files, 'public/b.css']) edit(folder, file, 'red', 'blue');
  assert.deepEqual(await diff(folder), {
    below: restyled(20),
    computed: restyled(20),
    imported: restyled(200),
    styled: restyled(200),
    templated: restyled(20),
  });
});

testInBrowser('dates, random numbers, timers and animations make no difference', async () => {
  const drawing = (script) => ({ 'index.hbs': '<p>a</p>', 'preview.js': script });
  const folder = committedPantry(
    {
      caret: { 'index.hbs': '<input autofocus>' },
      clock: drawing('setInterval(() => (document.body.textContent = Date.now()), 100);'),
      frames: drawing(`requestAnimationFrame(function draw(time) {
        document.body.textContent = [time, performance.now()];
        requestAnimationFrame(draw);
      });`),
      random: drawing('document.body.append(Math.random(), new Date());'),
      spinner: {
        'index.hbs': '<p>a</p>',
        'index.scss': 'p { animation: a 1s infinite } @keyframes a { to { rotate: 1turn } }',
      },
    },
    { 'package.json': { name: 'ui', roux: { preview: { styles: './page.css' } } }, 'page.css': '' },
  );
  write(folder, { 'page.css': '.unused { color: red }' });
  const { status, stdout } = await runCli(folder, 'diff', 'main');
  assert.equal(stdout, 'Compared 5 variants with main, 5 in a browser: no difference.\n');
  assert.equal(status, 0);
});

testInBrowser('what still varies is unstable, which does not fail the run', async () => {
  const folder = committedPantry({
    model: {
      'index.hbs': '<p id="{{id}}">a</p>',
      'model.js': 'module.exports = { id: require("node:crypto").randomUUID() };',
    },
    script: { ...BOX, 'preview.js': 'document.body.append(crypto.randomUUID());' },
  });
  write(folder, { 'script/index.scss': '.unused { color: red }' });
  const { status, results } = await runJson(folder, 'diff', 'main');
  assert.deepEqual(mapValues(results, 'status'), { model: 'unstable', script: 'unstable' });
  assert.equal(status, 0);
});

testInBrowser('a variant that fails on one side has changed, and the cause is given', async () => {
  const folder = committedPantry({
    always: { 'index.hbs': '{{#if a}}' },
    broken: BOX,
    fixed: { ...BOX, 'index.scss': 'p { color: $gone }' },
    hangs: BOX,
  });
  write(folder, {
    'broken/model.js': 'throw new Error("no data");',
    'fixed/index.scss': '',
    'hangs/preview.js': 'for (;;);',
  });
  const { results, stderr } = await runJson(folder, 'diff', 'main', '--time-limit', '8');
  const statuses = { broken: 'changed', fixed: 'changed', hangs: 'changed' };
  assert.deepEqual(mapValues(results, 'status'), statuses);
  assert.match(stderr, /ui\/always failed on both sides: always\/index.hbs:1/);
  assert.match(stderr, /ui\/broken failed in the working tree: broken\/model.js:1.*no data/);
  assert.match(stderr, /ui\/fixed failed at main: fixed\/index.scss:1:12: Undefined variable/);
  assert.match(stderr, /ui\/hangs failed in the working tree: .*8 s/);
});

testInBrowser('it is an error if nothing builds on either side', async () => {
  const folder = committedPantry({ a: { 'index.hbs': '{{#if a}}' } });
  const { status, stderr } = await runCli(folder, 'diff', 'main');
  assert.match(stderr, /No variant builds on either side: a\/index.hbs:1/);
  assert.notEqual(status, 0);
});

testInBrowser('the commit uses its own version of a workspace', async () => {
  const root = tree({
    'node_modules/@acme/tokens': link('../../tokens'),
    'node_modules/ui': link('../ui'),
    '.gitignore': 'node_modules',
    'tokens/package.json': { name: '@acme/tokens' },
    'tokens/_index.scss': '$color: red;',
    'tokens/text.js': 'module.exports = "a";',
    ...under('ui', {
      'package.json': { name: 'ui', dependencies: { '@acme/tokens': '*' } },
      ...ingredients({
        box: { ...BOX, 'index.scss': `@use "pkg:@acme/tokens"; ${boxStyles('tokens.$color')}` },
        text: {
          'index.hbs': '<p id="{{id}}"></p>',
          'model.js': 'exports.id = require("@acme/tokens/text");',
        },
      }),
    }),
  });
  edit(commitAll(root), 'tokens/_index.scss', 'red', 'blue');
  edit(root, 'tokens/text.js', '"a"', '"b"');
  assert.deepEqual(await diff(path.join(root, 'ui')), {
    box: restyled(200),
    text: { status: 'changed', html: true, pixels: 0 },
  });
});

testInBrowser('it warns of what both sides share: the packages and the ignored files', async () => {
  const folder = committedPantry(
    { a: { ...BOX, 'index.scss': '@use "../generated/tokens";' } },
    { '.gitignore': 'generated', 'generated/_tokens.scss': '', 'package-lock.json': {} },
  );
  write(folder, { 'package-lock.json': { lockfileVersion: 3 } });
  const { status, stderr } = await runJson(folder, 'diff', 'main');
  assert.match(stderr, /package-lock.json differs from main, but both sides use the packages/);
  assert.match(stderr, /Git does not have generated at main/);
  assert.equal(status, 0);
});

testInBrowser('every variant is added if the commit does not have the pantry', async () => {
  const root = commitAll(tree({ 'README.md': '' }));
  write(root, under('ui', { 'package.json': { name: 'ui' }, ...ingredients({ a: BOX }) }));
  assert.deepEqual(mapValues(await diff(path.join(root, 'ui')), 'status'), { a: 'added' });
});

testInBrowser('each side uses its own version of --helpers', async () => {
  const folder = committedPantry(
    { a: { 'index.hbs': '<p id="{{word}}"></p>' } },
    { 'helpers.js': 'exports.word = () => "a";' },
  );
  edit(folder, 'helpers.js', '"a"', '"b"');
  const results = await diff(folder, '--helpers', './helpers.js');
  assert.deepEqual(results, { a: { status: 'changed', html: true, pixels: 0 } });
});
