const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const express = require('express');
const { buildCatalog } = require('roux/preview');
const { browserTest } = require('../support/browser');
const { listen, oddPantry, servePreview, serving } = require('../support/serve');
const { tree, tempFolder, link, under, ingredients, installed } = require('../support/tree');
const { contentsOf, write, ROOT } = require('../support/tree');

const sheet = (source, others) => ({ 'index.scss': source, ...others });
const showing = (url) => sheet(`a { mask: url("${url}") }`);

/** Each ingredient has one URL, to a file that holds the ingredient's name. */
const LEADING = {
  npm: sheet('@use "face/latin.css";'),
  linked: sheet('@use "pkg:stored/latin.css";'),
  outside: showing('../images/é (1).svg?v=2#top'),
  mixin: sheet('@use "../tools/deep/font" as *; @include font($dir: "../fonts");'),
  variable: sheet('@use "../tools/deep/font"; a { mask: font.$url no-repeat }'),
  other: showing('../holder/assets/x.svg'),
  named: showing('kit/logo/assets/x.svg'),
  tilde: showing('~face/files/tilde.svg'),
  root: showing('/images/root.svg'),
  set: sheet('a { mask: image-set("x.png" 1x) }', { 'x.png': 'set' }),
  import: sheet('@import "../plain/a.css";'),
};

const AROUND = {
  ...ingredients({
    holder: { 'assets/x.svg': 'other' },
    'deep/composed': sheet('@use "ui/mixin";'),
  }),
  ...installed('kit', { logo: { 'assets/x.svg': 'named' } }),
  ...under('node_modules/face', {
    'package.json': { name: 'face' },
    'latin.css': '@font-face { src: url(./files/f.woff2) }',
    'files/f.woff2': 'npm',
    'files/tilde.svg': 'tilde',
    'files/unused.woff2': 'SECRET',
  }),
  ...under('node_modules/.pnpm/stored@1/node_modules/stored', {
    'package.json': { name: 'stored' },
    'latin.css': '@font-face { src: url(f.woff2) }',
    'f.woff2': 'linked',
  }),
  'node_modules/stored': link('.pnpm/stored@1/node_modules/stored'),
  'images/é (1).svg': 'outside',
  'images/root.svg': 'root',
  'tools/deep/_font.scss':
    '$url: url(v.svg); @mixin font($dir) { @font-face { src: url("#{$dir}/f.woff2") } }',
  'tools/deep/v.svg': 'variable',
  'fonts/f.woff2': 'mixin',
  'plain/a.css': 'a { mask: url(../images/import.svg) }',
  'images/import.svg': 'import',
};

/** What the first URL of a style sheet leads to, through any that it imports. */
async function follow(url) {
  const response = await fetch(url);
  const text = await response.text();
  assert.equal(response.status, 200, `${url}\n${text}`);
  if (!url.endsWith('.css')) return text;
  return follow(new URL(/(?:url\(|image-set\(|@import )"?([^")]+)/.exec(text)[1], url).href);
}

test('every url() leads to its file, live and static', async (t) => {
  const pantry = oddPantry(LEADING, AROUND);
  const out = tempFolder();
  await buildCatalog({ ...pantry, out });
  const site = `${await listen(t, express().use('/sub', express.static(out)))}/sub`;
  for (const base of [await servePreview(t, pantry), site]) {
    for (const name of Object.keys(LEADING))
      assert.equal(await follow(`${base}/${name}/assets/index.css`), name);
    assert.equal(await follow(`${base}/deep/composed/assets/index.css`), 'mixin');
  }
  const contents = Object.values(contentsOf(out));
  assert.deepEqual(
    ['mixin', 'other', 'SECRET'].map((text) => contents.filter((each) => each === text).length),
    [1, 1, 0],
  );
});

test('no dotfile is published, and nothing outside the packages reached', async () => {
  const urls = ['../.env', '../.git/config', 'dot.svg', 'out.svg', '../../above.svg', '/.env'];
  const a = sheet(`a { mask: ${urls.map((url) => `url("${url}")`)} }`, {
    'dot.svg': link('../.env'),
    'out.svg': link('../../above.svg'),
  });
  const above = tree({
    'package.json': { name: 'workspace' },
    'above.svg': 'SECRET',
    ...under('ui', { 'package.json': { name: 'ui' }, '.env': 'SECRET', '.git/config': 'SECRET' }),
    ...under('ui', ingredients({ a })),
  });
  const out = tempFolder();
  await buildCatalog({ name: 'ui', path: path.join(above, 'ui'), out });
  assert.ok(!Object.values(contentsOf(out)).includes('SECRET'));
  for (const url of urls)
    assert.ok(contentsOf(out)['a/assets/index.css'].includes(`"${url}"`), url);
});

test('a file that comes later is found, and a range of it is sent', async (t) => {
  const { url, ask, body, folder } = await serving(t, { a: showing('../media/film.mp4') });
  assert.match(await body('/a/assets/index.css'), /"..\/media\/film.mp4"/);
  write(folder, { 'media/film.mp4': '0123', 'a/assets/own.mp4': '0123' });
  const [, shared] = /url\("(.*?)"/.exec(await body('/a/assets/index.css'));
  for (const way of [shared, 'own.mp4']) {
    const reply = await ask(new URL(way, `${url}/a/assets/`).pathname, { range: 'bytes=0-1' });
    assert.deepEqual([reply.status, reply.body, reply.headers['content-length']], [206, '01', '2']);
  }
});

test("rouxAsset leads to another pantry's file, and names the nearest for a missing one", async (t) => {
  const { url, body } = await serving(
    t,
    {
      'deep/a': { 'index.hbs': '{{> kit/logo}}' },
      b: { 'index.hbs': '\n{{rouxAsset "kit/logo/assets/logos.svg"}}' },
    },
    installed('kit', {
      logo: {
        'index.hbs': '[{{rouxAsset "kit/logo/assets/logo.svg#a"}}]',
        'assets/logo.svg': 'it',
      },
    }),
  );
  const [, way] = /\[(.*)#a\]/.exec(await body('/deep/a/preview'));
  assert.equal(await follow(new URL(way, `${url}/deep/a/`).href), 'it');
  assert.match(await body('/b/preview'), /b\/index.hbs:2:1[^]*Did you mean.*assets\/logo.svg/);
});

browserTest('so does one in styles that a script imports', async (page, t) => {
  const { url } = await serving(
    t,
    {
      'deep/a': {
        'index.hbs': '<i>i</i><b>b</b>',
        'index.js': 'import "./i.scss"; import "./b.css";',
        'i.scss': 'i { background: url(../../images/i.svg) }',
        'b.css': 'b { background: url(assets/b.svg) }',
        'assets/b.svg': 'b',
      },
    },
    { 'images/i.svg': 'i' },
  );
  await page.goto(`${url}/deep/a/preview`);
  for (const name of ['i', 'b']) {
    const image = await page.locator(name).evaluate((it) => getComputedStyle(it).backgroundImage);
    assert.equal(await follow(/"(.*)"/.exec(image)[1]), name);
  }
});

for (const sass of ['sass-embedded', 'sass', 'sass-1.69']) {
  test(`with ${sass}, a linked pantry takes its configuration`, async (t) => {
    const kit = tree({
      'package.json': { name: 'kit' },
      '_index.scss': '@forward "theme";',
      ...ingredients({
        theme: sheet('$c: red !default;'),
        b: sheet('@use "kit/theme"; b { mask: url(x.svg); color: theme.$c }', { 'x.svg': 'kit' }),
      }),
    });
    const { url, body } = await serving(
      t,
      { a: sheet('@use "kit" with ($c: blue); @use "kit/b";') },
      {
        'node_modules/kit': link(kit),
        [`node_modules/${sass.replace('-1.69', '')}`]: link(path.join(ROOT, 'node_modules', sass)),
      },
    );
    assert.match(await body('/a/assets/index.css'), /color: blue/);
    assert.equal(await follow(`${url}/a/assets/index.css`), 'kit');
  });
}

test('a Sass that is too old gets the version needed', async (t) => {
  const old = { 'node_modules/sass/index.js': 'exports.info = "dart-sass\\t1.32.0\\t(Sass)";' };
  const { body } = await serving(t, { a: sheet('') }, old);
  assert.match(await body('/a/assets/index.css'), /needs Sass 1.68 or later, but found 1.32.0/);
});
