const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const fc = require('fast-check');
const roux = require('roux');
const { tree, write, link } = require('../support/tree');

const FOLDERS = ['a', 'b', 'b', 'c', 'A', 'assets', '__proto__', 'node_modules', '.dot', 'sp ace'];
const FILES = ['ingredient.md', 'index.js', 'secret.js'];
const pathOf = (names, maxLength) =>
  fc.array(fc.constantFrom(...names), { minLength: 1, maxLength }).map((parts) => parts.join('/'));
const folderPath = pathOf(FOLDERS, 2);

const randomPantry = fc
  .record({
    folders: fc.array(fc.tuple(folderPath, fc.subarray(FILES, { minLength: 2 })), {
      minLength: 3,
      maxLength: 10,
    }),
    links: fc.array(
      fc.tuple(
        fc.nat(),
        fc.constantFrom('b', 'l', 'assets/l'),
        fc.nat(),
        fc.constantFrom('.', '..', 'secret.js', 'gone'),
      ),
      { maxLength: 5 },
    ),
  })
  .map(({ folders, links }) => () => {
    const root = path.join(tree({ 'ui/': '' }), 'ui');
    const folderAt = (index) => folders[index % folders.length][0];
    for (const [folder, files] of folders)
      for (const file of files) write(root, { [`${folder}/${file}`]: '' });
    for (const [parent, name, target, tail] of links) {
      try {
        write(root, {
          [`${folderAt(parent)}/${name}`]: link(path.join(root, folderAt(target), tail)),
        });
      } catch (error) {
        if (!['EEXIST', 'ENOENT', 'ENOTDIR', 'ELOOP'].includes(error.code)) throw error;
      }
    }
    return { root, config: { pantrySearchPaths: [path.dirname(root)] } };
  });

const settle = async (call) => {
  try {
    return await call();
  } catch (error) {
    if (!error.code?.startsWith('ROUX_')) throw error;
    return { code: error.code };
  }
};

test('the walk and the direct lookup agree, and so do sync and async', async () => {
  const randomNames = fc.array(pathOf([...FOLDERS, 'l'], 4), { minLength: 10, maxLength: 10 });
  let found = 0;
  const property = fc.asyncProperty(randomPantry, randomNames, async (build, names) => {
    const { root, config } = build();
    const pantry = await roux.initialize({ name: 'ui', path: root });
    assert.deepEqual(roux.initializeSync({ name: 'ui', path: root }), pantry);
    for (const name of [...Object.keys(pantry.ingredients), ...names].filter(
      roux.Ingredient.isValidName,
    )) {
      const isListed = Object.hasOwn(pantry.ingredients, name);
      const expected = isListed ? pantry.ingredients[name] : { code: 'ROUX_INGREDIENT_NOT_FOUND' };
      assert.deepEqual(await settle(() => roux.resolve('ui', name, config)), expected);
      assert.deepEqual(await settle(() => roux.resolveSync('ui', name, config)), expected);
      if (isListed) found++;
    }
  });
  await fc.assert(property, { seed: 2026, numRuns: 200 });
  assert.ok(found > 200);
});

test('no request from outside resolves to a private file', async () => {
  const tails = [
    'secret',
    'secret.js',
    'index.js',
    'assets/l',
    'assets/l/secret.js',
    'assets/secret.js',
    'l',
    'l/secret.js',
    'assets/../secret.js',
    '../a/secret.js',
    '/secret.js',
    'assets/l/a/secret.js',
  ];
  const outcomes = new Set();
  const property = fc.asyncProperty(randomPantry, async (build) => {
    const { root, config } = build();
    const pantry = await roux.initialize({ name: 'ui', path: root });
    const all = Object.values(pantry.ingredients);
    const real = (file) => (fs.existsSync(file) ? fs.realpathSync(file) : file);
    const isIn = (folder, file) => `${file}${path.sep}`.startsWith(`${real(folder)}${path.sep}`);
    const isPublic = (file) =>
      all.some((each) =>
        ['assets', 'index.js'].some((name) => isIn(path.join(each.path, name), file)),
      );
    const isOwned = (file) =>
      all.some((each) => real(each.path) === each.path && isIn(each.path, file));

    for (const request of all.flatMap(({ name }) => tails.map((tail) => `ui/${name}/${tail}`))) {
      const result = await settle(() =>
        roux.resolveRequest(request, 'javaScript', { ...config, from: path.dirname(root) }),
      );
      assert.deepEqual(
        await settle(() =>
          roux.resolveRequestSync(request, 'javaScript', { pantries: { ui: pantry } }),
        ),
        result,
      );
      if (typeof result === 'string')
        assert.ok(isPublic(result) || !isOwned(result), `${request} gave ${result}`);
      outcomes.add(result?.code ?? (result && 'file'));
    }
  });
  await fc.assert(property, { seed: 2026, numRuns: 150 });
  assert.deepEqual(outcomes, new Set(['file', null, 'ROUX_PRIVATE_PATH']));
});
