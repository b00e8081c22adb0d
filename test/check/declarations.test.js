// How `check` and the graph treat the keys under `roux` in a pantry's package.json.
const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { check } = require('roux/check');
const { buildGraph } = require('roux/graph');
const { pantryOf, PLAIN } = require('../support/pantry');
const { installed } = require('../support/tree');

const declaring = (roux, byName, files) =>
  pantryOf(byName, { 'package.json': { name: 'ui', dependencies: { kit: '1' }, roux }, ...files });

async function problemsOf(pantry, options) {
  const problems = await check(pantry, options);
  return problems.map(({ rule, file }) => `${rule} ${path.basename(file)}`);
}

async function affectedIn(pantry) {
  const { affectedBy } = await buildGraph(pantry);
  return (file) => affectedBy([path.join(pantry.path, file)]).join(' ');
}

test('check.ignore is added to the rules that the caller leaves out', async () => {
  const a = { 'ingredient.md': '', 'index.js': 'import "gone";', 'Index.scss': '' };
  const pantry = await declaring({ check: { ignore: ['empty-docs'] } }, { a });
  assert.deepEqual(await problemsOf(pantry, { ignore: ['misnamed-entry-point'] }), [
    'unresolved index.js',
  ]);
});

test('check.external allows exact names, and all that a trailing * matches', async () => {
  const a = {
    'index.hbs': '{{> app-header}}{{> app-header-2}}',
    'index.js': 'import "@/x/y"; import "config?inline";',
    'index.scss': '@use "config"; a { b: url(@/x.svg) }',
  };
  const pantry = await declaring({ check: { external: ['app-header', '@/*', 'config'] } }, { a });
  const [only, ...others] = await check(pantry);
  assert.match(only.message, /"app-header-2" cannot be resolved/);
  assert.deepEqual(others, []);
});

test('check.external does not hide an edge, or a private path', async () => {
  const byName = { a: { 'index.js': 'import "ui/b/secret";' }, b: { 'secret.js': '' } };
  const pantry = await declaring({ check: { external: ['*'] } }, byName);
  assert.deepEqual(await problemsOf(pantry), ['private-path index.js']);
  assert.deepEqual((await buildGraph(pantry)).dependenciesOf('ui/a'), ['ui/b']);
});

for (const [key, roux, isUsedByGraph] of [
  ['check', { check: [] }, false],
  ['check.ignore', { check: { ignore: 'cycle' } }, false],
  ['check.external', { check: { external: [1] } }, false],
  ['helpers', { helpers: true }, true],
  ['preview.styles', { preview: { styles: ['x.scss'] } }, true],
]) {
  test(`a wrong ${key} names the file and the key`, async () => {
    const pantry = await declaring(roux, { a: PLAIN });
    const isIt = ({ name, message }) =>
      name === 'InvalidPantryError' &&
      message.includes(path.join(pantry.path, 'package.json')) &&
      message.includes(`"roux.${key}"`);
    await assert.rejects(check(pantry), isIt);
    if (isUsedByGraph) await assert.rejects(buildGraph(pantry), isIt);
    else assert.deepEqual((await buildGraph(pantry)).nodes, ['ui/a']);
  });
}

test('a declared entry point is public, and is read in the language of its extension', async () => {
  const pantry = await declaring(
    { entryPoints: { mixins: '_mixins.scss', worker: 'worker.ts', data: 'data.txt' } },
    {
      a: { 'index.scss': '@use "ui/b/mixins";' },
      b: {
        '_mixins.scss': '@use "ui/c";',
        'worker.ts': 'import "ui/c"; import "./gone";',
        'data.txt': '(',
      },
      c: PLAIN,
    },
  );
  assert.deepEqual(await problemsOf(pantry), ['unresolved worker.ts']);
  assert.deepEqual(
    (await buildGraph(pantry)).edges.map(({ from, to, language }) => `${from} ${to} ${language}`),
    ['ui/a ui/b sass', 'ui/b ui/c sass', 'ui/b ui/c javaScript'],
  );
});

test('helpers, and all that they load, affect each ingredient that has a template', async () => {
  const pantry = await declaring(
    { helpers: './lib/helpers.js' },
    { a: PLAIN, b: { 'index.hbs': '{{> kit/logo}}' }, plain: { 'index.js': '' } },
    {
      'lib/helpers.js': 'require("./format"); require("ui/plain"); require("./gone");',
      'lib/format.ts': '',
      ...installed('kit', { logo: { 'index.hbs': '' } }, { roux: { helpers: 'helpers.js' } }),
      'node_modules/kit/helpers.js': '',
    },
  );
  const affected = await affectedIn(pantry);
  assert.equal(affected('lib/format.ts'), 'ui/a ui/b');
  assert.equal(affected('plain/index.js'), 'ui/a ui/b ui/plain');
  assert.equal(affected('node_modules/kit/helpers.js'), 'kit/logo ui/b');
  assert.deepEqual((await buildGraph(pantry)).dependenciesOf('ui/a'), []);
  assert.deepEqual(await problemsOf(pantry), ['unresolved helpers.js']);
});

test('what every preview loads affects each ingredient that it is shown with', async () => {
  const pantry = await declaring(
    {
      preview: {
        styles: 'preview/all.scss',
        script: 'preview/setup.ts',
        template: 'preview/page.hbs',
      },
    },
    { a: PLAIN, own: { 'preview.hbs': '' }, tokens: { 'index.scss': '', 'preview.hbs': '' } },
    {
      'preview/all.scss': '@use "ui/tokens"; a { b: url(../fonts/f.woff2) }',
      'preview/setup.ts': '',
      'preview/page.hbs': '{{> ingredient}}',
      'fonts/f.woff2': '',
    },
  );
  const affected = await affectedIn(pantry);
  for (const file of ['fonts/f.woff2', 'preview/setup.ts', 'tokens/index.scss', 'package.json']) {
    assert.equal(affected(file), 'ui/a ui/own ui/tokens', file);
  }
  assert.equal(affected('preview/page.hbs'), 'ui/a');
  assert.deepEqual(await problemsOf(pantry), []);
});
