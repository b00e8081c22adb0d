// `check` and previews share one style resolver, and Vite is the judge of it.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { initialize } = require('roux');
const { check } = require('roux/check');
const { get, servePreview } = require('../support/serve');
const { tree, under, ingredients, link } = require('../support/tree');

const rule = (name) => `.${name} { top: 0 }`;

const PACKAGES = {
  ...under('node_modules/field', {
    'package.json': { name: 'field', main: 'index.js', sass: 'src/main.scss' },
    'index.js': '',
    'src/main.scss': rule('field'),
  }),
  ...under('node_modules/mapped', {
    'package.json': { name: 'mapped', exports: { './theme': { sass: './src/_theme.scss' } } },
    'src/_theme.scss': rule('mapped'),
  }),
  ...under('node_modules/styled', {
    'package.json': { name: 'styled', main: 'index.js', style: 'dist/all.css' },
    'index.js': '',
    'dist/all.css': rule('styled'),
  }),
  ...under('store/linked', {
    'package.json': { name: 'linked', exports: { './theme': './src/theme.scss' } },
    'src/theme.scss': rule('linked'),
  }),
  'node_modules/linked': link('../store/linked'),
  'node_modules/plain/package.json': { name: 'plain' },
  'node_modules/plain/scss/_part.scss': rule('plain'),
};

const SHEETS = {
  field: '@use "field";',
  mapped: '@use "mapped/theme";',
  styled: '@import "styled";',
  linked: '@use "linked/theme";',
  plain: '@use "plain/scss/part";',
};

function pantryWith(sheets) {
  const byName = Object.entries(sheets).map(([name, source]) => [name, { 'index.scss': source }]);
  const path = tree({
    'package.json': { name: 'ui', private: true },
    ...PACKAGES,
    ...ingredients(Object.fromEntries(byName)),
  });
  return { name: 'ui', path };
}

const problemsIn = async (pantry) => check(await initialize(pantry), { ignore: ['empty-docs'] });
const classesIn = (css) => css.match(/^\.\w+/gm);

test("a package's styles are found by its sass or style field, its exports, or a path", async (t) => {
  const pantry = pantryWith(SHEETS);
  assert.deepEqual(await problemsIn(pantry), []);

  const { build } = await import('vite');
  const input = Object.keys(SHEETS).map((name) => [name, `${pantry.path}/${name}/index.scss`]);
  const { output } = await build({
    root: pantry.path,
    configFile: false,
    logLevel: 'silent',
    css: { preprocessorOptions: { scss: { silenceDeprecations: ['import'] } } },
    build: { write: false, rolldownOptions: { input: Object.fromEntries(input) } },
  });

  const url = await servePreview(t, pantry);
  for (const name of Object.keys(SHEETS)) {
    const { source } = output.find(({ names }) => names?.includes(`${name}.css`));
    const { body } = await get(url, `/${name}/assets/index.css`);
    assert.deepEqual([classesIn(source), classesIn(body)], [[`.${name}`], [`.${name}`]], body);
  }
});

test('a file gets one URL, whether it is loaded by pkg: or not', async (t) => {
  const both = '@use "linked/theme" as a; @use "pkg:linked/theme" as b;';
  const url = await servePreview(t, pantryWith({ both }));
  assert.deepEqual(classesIn((await get(url, '/both/assets/index.css')).body), ['.linked']);
});

test("a plain CSS import of a package is published from the package's style field", async (t) => {
  const pantry = pantryWith({ a: '@import url("styled");' });
  assert.deepEqual(await problemsIn(pantry), []);
  const url = await servePreview(t, pantry);
  const [, imported] = /@import url\("(.*?)"\)/.exec((await get(url, '/a/assets/index.css')).body);
  const response = await fetch(new URL(imported, `${url}/a/assets/`));
  assert.deepEqual(classesIn(await response.text()), ['.styled']);
});

test('what a preview cannot resolve, check reports', async (t) => {
  const pantry = pantryWith({ a: '@use "mapped/gone";' });
  assert.deepEqual(
    (await problemsIn(pantry)).map(({ rule }) => rule),
    ['unresolved'],
  );
  assert.equal((await get(await servePreview(t, pantry), '/a/assets/index.css')).status, 500);
});
