const assert = require('node:assert/strict');
const { test } = require('node:test');
const { inspect } = require('node:util');
const original = require('@retailmenot/roux');
const { Pantry, Ingredient, errors, parseIngredientPath, resolveSync } = require('roux');
const { tree, installed } = require('../support/tree');

test('the classes keep only their known fields, and make a shallow copy of the map', () => {
  const entryPoints = { sass: { filename: 'index.scss' } };
  const fields = { name: 'a', path: '/p/a', pantryName: 'p', entryPoints };
  const ingredient = new Ingredient({ ...fields, extra: 1 });
  assert.deepEqual({ ...ingredient }, fields);
  assert.notEqual(ingredient.entryPoints, entryPoints);
  assert.equal(ingredient.entryPoints.sass, entryPoints.sass);

  const ingredients = { a: ingredient };
  const pantry = new Pantry({ name: 'p', path: '/p', ingredients, extra: 1 });
  assert.deepEqual({ ...pantry }, { name: 'p', path: '/p', ingredients });
  assert.notEqual(pantry.ingredients, ingredients);
  assert.deepEqual({ ...new Pantry({}) }, { ...new original.Pantry({}) });
  assert.deepEqual({ ...new Ingredient({}) }, { ...new original.Ingredient({}) });
});

test('the classes keep their names, so another copy of roux can recognize them', () => {
  for (const [name, each] of Object.entries({ Pantry, Ingredient, ...errors })) {
    assert.equal(each.name, name);
  }
});

test('isValidName accepts only valid names', () => {
  for (const name of ['ui', '@acme/ui', 'a.b']) assert.ok(Pantry.isValidName(name), name);
  for (const name of ['', 'UI', 'fs', '.a', '_a', 'a b', 'a/b', 3]) {
    assert.equal(Pantry.isValidName(name), false, name);
  }
  for (const name of ['a', 'A_1/b-c']) assert.ok(Ingredient.isValidName(name), name);
  for (const name of ['', 'a/', 'a//b', 'a.b', 'é', 'a\n', '../a', undefined]) {
    assert.equal(Ingredient.isValidName(name), false, name);
  }
});

test('isPantry accepts an instance of any class called Pantry, and never throws', () => {
  class Larder extends original.Pantry {}
  for (const value of [new Pantry({}), new original.Pantry({}), new Larder({})]) {
    assert.equal(Pantry.isPantry(value), true);
  }
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  for (const value of [null, undefined, 1, 'Pantry', {}, Object.create(null), Pantry, proxy]) {
    assert.equal(Pantry.isPantry(value), false);
  }
});

test('parseIngredientPath splits a valid path, and returns null for an invalid one', (t) => {
  assert.deepEqual(parseIngredientPath('ui/a'), { pantry: 'ui', ingredient: 'a' });
  assert.deepEqual(parseIngredientPath('@a/b/c/d'), { pantry: '@a/b', ingredient: 'c/d' });
  for (const text of ['', 'ui', 'ui/', '@a/b', '/a', './a', 'ui//a', 'UI/a', 'ui/a.js']) {
    assert.equal(parseIngredientPath(text), null, text);
  }
  assert.throws(() => parseIngredientPath(3), /`ingredientPath` must be a string/);

  const asked = t.mock.method(Pantry, 'isValidName', () => true);
  t.mock.method(Ingredient, 'isValidName', () => true);
  assert.deepEqual(parseIngredientPath('UI/a.js'), { pantry: 'UI', ingredient: 'a.js' });
  assert.deepEqual(asked.mock.calls[0].arguments, ['UI']);
});

test('errors have the messages of @retailmenot/roux, a code and the names involved', () => {
  for (const [name, code, fields] of [
    ['PantryDoesNotExistError', 'ROUX_PANTRY_NOT_FOUND', { path: '/p' }],
    ['PantryNotADirectoryError', 'ROUX_PANTRY_NOT_A_DIRECTORY', { path: '/p' }],
    ['IngredientDoesNotExistError', 'ROUX_INGREDIENT_NOT_FOUND', { pantry: 'p', ingredient: 'i' }],
    [
      'IngredientHasNoSuchEntrypointError',
      'ROUX_ENTRY_POINT_NOT_FOUND',
      { pantry: 'p', ingredient: 'i', entryPoint: 'e' },
    ],
  ]) {
    const error = new errors[name](...Object.values(fields));
    assert.ok(error instanceof Error);
    assert.equal(error.message, new original.errors[name](...Object.values(fields)).message);
    assert.ok(error.stack.startsWith(`${name}: `));
    assert.deepEqual({ ...error, name: error.name }, { ...fields, code, name, hint: error.hint });
    assert.match(error.hint, /\w/);
  }
});

test('a lazy hint is shown when the error is logged', () => {
  const from = tree(installed('ui', { button: {} }));
  assert.throws(
    () => resolveSync('ui', 'buton', { from }),
    (error) => inspect(error).includes(`hint: 'Did you mean "button"?'`),
  );
});
