const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { setTimeout: delay } = require('node:timers/promises');
const {
  errors,
  initialize,
  initializeSync,
  resolve,
  resolveRequest,
  resolveSync,
} = require('roux');
const { tree, installed, write } = require('../support/tree');

function appWith(roux, byName) {
  const app = tree(installed('ui', byName, { roux }));
  return { from: app, folder: path.join(app, 'node_modules/ui') };
}

const filenames = ({ entryPoints }) =>
  Object.fromEntries(Object.entries(entryPoints).map(([key, each]) => [key, each?.filename]));

test('declared names replace defaults and add keys, in the walk and the direct lookup', async () => {
  const entryPoints = {
    javaScript: ['index.ts', 'index.js'],
    model: 'model.ts',
    mixins: '_m.scss',
  };
  const { from, folder } = appWith(
    { pantryRoot: 'src', entryPoints },
    {
      both: { 'index.js': '', 'index.ts': '', 'model.ts': '', '_m.scss': '', 'index.hbs': '' },
      old: { 'index.js': '', 'model.js': '' },
    },
  );
  const { ingredients } = await initialize({ name: 'ui', path: folder });
  const { javaScript, model, mixins, handlebars } = filenames(ingredients.both);
  assert.deepEqual(
    [javaScript, model, mixins, handlebars],
    ['index.ts', 'model.ts', '_m.scss', 'index.hbs'],
  );
  assert.equal(ingredients.old.entryPoints.javaScript.filename, 'index.js');
  assert.equal(ingredients.old.entryPoints.model, null);
  assert.equal(ingredients.old.entryPoints.mixins, null);
  for (const name of ['both', 'old']) {
    assert.deepEqual(resolveSync('ui', name, { from }), ingredients[name]);
    assert.deepEqual(await resolve('ui', name, { pantries: { ui: folder } }), ingredients[name]);
  }
});

test('a declared file is public, with or without its extension', async () => {
  const { from, folder } = appWith(
    { entryPoints: { mixins: '_mixins.scss', model: 'model.ts' } },
    { a: { '_mixins.scss': '', '_other.scss': '', 'model.ts': '' } },
  );
  const fileOf = async (request, key) =>
    path.relative(folder, await resolveRequest(request, key, { from }));
  assert.equal(await fileOf('ui/a/mixins', 'sass'), path.join('a', '_mixins.scss'));
  assert.equal(await fileOf('ui/a/model', 'javaScript'), path.join('a', 'model.ts'));
  await assert.rejects(fileOf('ui/a/other', 'sass'), errors.PrivatePathError);
});

test("a caller's predicates override a declaration", async () => {
  const { from, folder } = appWith(
    { entryPoints: { javaScript: 'index.ts' } },
    { a: { 'index.ts': '', 'main.mjs': '' } },
  );
  const predicates = { javaScript: /\.mjs$/ };
  const pantry = await initialize({ name: 'ui', path: folder, predicates });
  assert.equal(pantry.ingredients.a.entryPoints.javaScript.filename, 'main.mjs');
  assert.match(await resolve('ui', 'a', 'javaScript', { from, predicates }), /main\.mjs$/);
});

test('__proto__ works as an entry point key', async () => {
  const { from } = appWith({ entryPoints: { ['__proto__']: 'x.js' } }, { a: { 'x.js': '' } });
  assert.match(await resolve('ui', 'a', '__proto__', { from }), /x\.js$/);
});

test('the error for invalid entryPoints names the file and the key', async () => {
  const wrong = [[], 3, null, '', '..', './index.ts', 'src\\index.ts', ['index.ts', 3], [['a']]];
  const cases = [
    ...['index.ts', ['index.ts'], null].map((value) => [value, 'roux.entryPoints']),
    ...wrong.map((model) => [{ model }, 'roux.entryPoints.model']),
  ];
  for (const [entryPoints, key] of cases) {
    const { from, folder } = appWith({ entryPoints }, { a: {} });
    const file = path.join(folder, 'package.json');
    const isNamed = (error) =>
      error instanceof errors.InvalidPantryError &&
      error.path === file &&
      error.message.startsWith(`In ${file}, "${key}" must be `);
    await assert.rejects(initialize({ name: 'ui', path: folder }), isNamed);
    await assert.rejects(resolve('ui', 'a', { from }), isNamed);
  }
});

test('the SDK ignores invalid values in keys that it does not use', async () => {
  const { from } = appWith({ helpers: 3, preview: [], check: 'no', other: 1 }, { a: {} });
  assert.deepEqual(Object.keys((await resolve('ui', { from })).ingredients), ['a']);
});

test('an edit to a large package.json is seen, even if it keeps the size', async () => {
  const manifestOf = (pantryRoot) => ({
    'package.json': { name: 'ui', description: 'a'.repeat(10_000), roux: { pantryRoot } },
  });
  const folder = tree({ 'a/': '', 'b/': '' });
  // The later edits come after the file is old enough to be cached by its timestamp.
  for (const [root, wait] of [
    ['a', 0],
    ['b', 100],
    ['a', 100],
    ['b', 0],
  ]) {
    write(folder, manifestOf(root));
    await delay(wait);
    assert.equal(initializeSync({ name: 'ui', path: folder }).path, path.join(folder, root));
  }
});
