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
const withUrl = (url) => sheet(`a { mask: url("${url}") }`);

/** Each ingredient has one URL, to a file that holds the ingredient's name. */
const WITH_URL = {
  npm: sheet('@use "face/latin.css";'),
  linked: sheet('@use "pkg:stored/latin.css";'),
  outside: withUrl('../images/é (1).svg?v=2#top'),
  mixin: sheet('@use "../tools/deep/font" as *; @include font($dir: "../fonts");'),
  variable: sheet('@use "../tools/deep/font"; a { mask: font.$url no-repeat }'),
  other: withUrl('../holder/assets/x.svg'),
  named: withUrl('kit/logo/assets/x.svg'),
  tilde: withUrl('~face/files/tilde.svg'),
  root: withUrl('/images/root.svg'),
  set: sheet('a { mask: image-set("x.png" 1x) }', { 'x.png': 'set' }),
  field: sheet('@import url("styled");'),
  import: sheet('@import "../plain/a.css";'),
};

const STYLED_PACKAGE = under('node_modules/styled', {
  'package.json': { name: 'styled', main: 'index.js', style: 'dist/all.css' },
  'index.js': '',
  'dist/all.css': 'u { background: url(u.svg) }',
  'dist/u.svg': 'field',
});

const OTHER_FILES = {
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
  ...STYLED_PACKAGE,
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

/** Fetches the first URL in a stylesheet, following any `@import`. */
async function follow(url) {
  const response = await fetch(url);
  const text = await response.text();
  assert.equal(response.status, 200, `${url}\n${text}`);
  if (!url.endsWith('.css')) return text;
  return follow(new URL(/(?:url\(|image-set\(|@import (?!url))"?([^")]+)/.exec(text)[1], url).href);
}

test('every url() resolves to its file, live and static', async (t) => {
  const pantry = oddPantry(WITH_URL, OTHER_FILES);
  const out = tempFolder();
  await buildCatalog({ ...pantry, out });
  const site = `${await listen(t, express().use('/sub', express.static(out)))}/sub`;
  for (const base of [await servePreview(t, pantry), site]) {
    for (const name of Object.keys(WITH_URL))
      assert.equal(await follow(`${base}/${name}/assets/index.css`), name);
    assert.equal(await follow(`${base}/deep/composed/assets/index.css`), 'mixin');
  }
  const contents = Object.values(contentsOf(out));
  assert.deepEqual(
    ['mixin', 'other', 'SECRET'].map((text) => contents.filter((each) => each === text).length),
    [1, 1, 0],
  );
});

test('no dotfile is published, and nothing outside the packages that a stylesheet uses', async () => {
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

test('nothing in node_modules is published unless it is in a package', async () => {
  const files = ['node_modules/.cache/a.svg', 'node_modules/loose.svg'];
  const a = sheet(`a { mask: ${files.map((file) => `url("../../${file}")`)} }`);
  const above = tree({
    ...Object.fromEntries(files.map((file) => [file, 'SECRET'])),
    ...under('ui', { 'package.json': { name: 'ui' }, ...ingredients({ a }) }),
  });
  const out = tempFolder();
  await buildCatalog({ name: 'ui', path: path.join(above, 'ui'), out });
  assert.ok(!Object.values(contentsOf(out)).includes('SECRET'));
});

test('a file that is added later is found, and range requests work', async (t) => {
  const { url, ask, body, folder } = await serving(t, { a: withUrl('../media/film.mp4') });
  assert.match(await body('/a/assets/index.css'), /"..\/media\/film.mp4"/);
  write(folder, { 'media/film.mp4': '0123', 'a/assets/own.mp4': '0123' });
  const [, shared] = /url\("(.*?)"/.exec(await body('/a/assets/index.css'));
  for (const relative of [shared, 'own.mp4']) {
    const reply = await ask(new URL(relative, `${url}/a/assets/`).pathname, { range: 'bytes=0-1' });
    assert.deepEqual([reply.status, reply.body, reply.headers['content-length']], [206, '01', '2']);
  }
});

test("rouxAsset resolves another pantry's file, and suggests a name for a missing one", async (t) => {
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
  const [, relative] = /\[(.*)#a\]/.exec(await body('/deep/a/preview'));
  assert.equal(await follow(new URL(relative, `${url}/deep/a/`).href), 'it');
  assert.match(await body('/b/preview'), /b\/index.hbs:2:1[^]*Did you mean.*assets\/logo.svg/);
});

browserTest('url() and @import resolve in styles that a script imports', async (page, t) => {
  const { url } = await serving(
    t,
    {
      'deep/a': {
        'index.hbs': '<i>i</i><b>b</b><u>u</u>',
        'index.js': 'import "./i.scss"; import "./b.css";',
        'i.scss': 'i { background: url(../../images/i.svg) }',
        'b.css': '@import "styled"; b { background: url(assets/b.svg) }',
        'assets/b.svg': 'b',
      },
    },
    { 'images/i.svg': 'i', ...STYLED_PACKAGE },
  );
  await page.goto(`${url}/deep/a/preview`);
  for (const [name, content] of Object.entries({ i: 'i', b: 'b', u: 'field' })) {
    const image = await page.locator(name).evaluate((it) => getComputedStyle(it).backgroundImage);
    assert.equal(await follow(/"(.*)"/.exec(image)[1]), content);
  }
});

for (const sass of ['sass-embedded', 'sass']) {
  test(`with ${sass}, a linked pantry can be configured`, async (t) => {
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
        [`node_modules/${sass}`]: link(path.join(ROOT, 'node_modules', sass)),
      },
    );
    assert.match(await body('/a/assets/index.css'), /color: blue/);
    assert.equal(await follow(`${url}/a/assets/index.css`), 'kit');
  });
}

test('a Sass that is too old is an error that names the version needed', async (t) => {
  const old = { 'node_modules/sass/index.js': 'exports.info = "dart-sass\\t1.32.0\\t(Sass)";' };
  const { body } = await serving(t, { a: sheet('') }, old);
  assert.match(await body('/a/assets/index.css'), /needs Sass 1.68 or later, but found 1.32.0/);
});
