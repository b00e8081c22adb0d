const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const original = require('@retailmenot/roux');
const fc = require('fast-check');
const roux = require('roux');
const { tree, under } = require('../support/tree');

const segment = fc.constantFrom('a', 'a-b', 'B', '_c', '7', 'forms', 'sp ace', 'x.y', '.hidden');
const name = fc.array(segment, { minLength: 1, maxLength: 3 }).map((parts) => parts.join('/'));
const fileNames = [
  'ingredient.md',
  'index.js',
  'index.scss',
  'index.hbs',
  'model.js',
  'preview.js',
  'preview.hbs',
  'assets/a.svg',
  'a.less',
  'b.less',
];
const folders = fc.array(fc.tuple(name, fc.subarray(fileNames)), { minLength: 1, maxLength: 10 });
const key = fc.constantFrom(undefined, '', 'sass', 'javaScript', 'assets', 'unknown');

/** The result of a call as plain data, so that the two libraries can be compared. */
async function outcome(sdk, call) {
  let promise;
  try {
    promise = call(sdk);
  } catch (error) {
    return { thrown: error.message };
  }
  return promise.then(
    (value) => ({
      value: JSON.parse(JSON.stringify(value)),
      order: Object.keys(value.ingredients ?? {}),
    }),
    (error) => ({
      rejected: error.message,
      class: Object.keys(original.errors).find((each) => error instanceof sdk.errors[each]),
    }),
  );
}

test('random pantries give the results and errors of @retailmenot/roux', async () => {
  const seen = new Set();
  const property = fc.asyncProperty(
    folders,
    fc.constantFrom('ui', '@acme/ui'),
    fc.constantFrom(undefined, 'src', 'lib/parts'),
    name,
    key,
    async (contents, pantryName, pantryRoot, randomName, entryPoint) => {
      const files = contents.flatMap(([folder, names]) =>
        names.map((file) => [`${folder}/${file}`, '']),
      );
      const root = tree({
        plain: '',
        [`${pantryName}/package.json`]: { name: pantryName, roux: { pantryRoot } },
        ...under(`${pantryName}/${pantryRoot ?? '.'}`, Object.fromEntries(files)),
      });
      const predicates = {
        less: /\.less$/,
        sass: (file) => file === 'b.less',
        late: async (file) => file === 'model.js',
      };
      const calls = [
        (sdk) => sdk.initialize({ name: pantryName, path: path.join(root, pantryName) }),
        (sdk) =>
          sdk.initialize({ name: pantryName, path: path.join(root, pantryName), predicates }),
        ...[
          [pantryName, randomName],
          [pantryName, contents[0][0]],
          ['none', 'a'],
          ['plain', ''],
        ].flatMap((names) => [
          (sdk) => sdk.resolve(...names, entryPoint, { pantrySearchPaths: [root] }),
          (sdk) => sdk.resolve(...names, entryPoint, { pantrySearchPaths: [root], pantries: {} }),
        ]),
      ];
      for (const call of calls) {
        const expected = await outcome(original, call);
        assert.deepEqual(await outcome(roux, call), expected);
        seen.add(expected.class ?? Object.keys(expected)[0]);
      }
    },
  );
  await fc.assert(property, { seed: 2026, numRuns: 100 });
  assert.deepEqual([...seen].sort(), [...Object.keys(original.errors), 'thrown', 'value'].sort());
});

test('random text parses as it does in @retailmenot/roux', () => {
  const part = fc.constantFrom('ui', '@acme', 'a-b', 'A', '', '.', '..', 'a.b', '_x', 'é', 'http');
  const text = fc.array(part, { maxLength: 4 }).map((parts) => parts.join('/'));
  const property = fc.property(text, (each) => {
    // npm has since ruled out a scoped name that starts with a dot.
    fc.pre(!each.startsWith('@acme/.'));
    assert.deepEqual(roux.parseIngredientPath(each), original.parseIngredientPath(each));
  });
  fc.assert(property, { seed: 2026, numRuns: 2000 });
});
