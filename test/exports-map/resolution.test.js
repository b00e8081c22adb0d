// Compares what Node resolves before and after `roux exports`, for random packages.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { test } = require('node:test');
const fc = require('fast-check');
const { rouxInProcess } = require('../support/cli');
const { tree, under, ingredients } = require('../support/tree');

const IN_INGREDIENT = `index.js index.scss index.json utils.js assets/x.svg dist/index.js`.split(
  ' ',
);
const ELSEWHERE = `index.js a.js a/index.js dist/a.js dist/a/index.js dist/a/index.scss
  dist/a/assets/x.svg icons/a/assets/x.svg`.split(/\s+/);

const filesOf = (names) => Object.fromEntries(names.map((name) => [name, '']));

const packages = fc.constantFrom('', 'src/').chain((root) => {
  const inside = ['a', 'g/b'].flatMap((name) => IN_INGREDIENT.map((file) => `${name}/${file}`));
  const file = fc.constantFrom(...inside.map((each) => `./${root}${each}`), './dist/a.js');
  const targetOf = (leaf) =>
    fc.letrec((tie) => ({
      target: fc.oneof(
        { maxDepth: 2 },
        leaf,
        leaf,
        fc.constant(null),
        fc.array(leaf, { minLength: 1, maxLength: 2 }),
        fc.dictionary(fc.constantFrom('import', 'require', 'sass', 'default'), tie('target')),
      ),
    })).target;
  const pattern = fc.constantFrom('./dist/*', './dist/*.js', './icons/*.svg', `./${root}*`);
  const entry = fc.oneof(
    fc.tuple(fc.constantFrom('./a', './g/b'), targetOf(file)),
    fc.tuple(fc.constantFrom('.', './a/utils.js', './a/index.js', './x'), targetOf(file)),
    fc.constantFrom(...inside).map((each) => [`./${each}`, `./${root}${each}`]),
    fc.tuple(fc.constantFrom('./*', './*.svg', './*.js', './g/*', './a/*'), targetOf(pattern)),
  );
  const exports = fc.option(fc.array(entry, { maxLength: 5 }).map(Object.fromEntries), { freq: 3 });
  const own = fc.subarray(IN_INGREDIENT).map(filesOf);
  return fc
    .tuple(exports, own, own, fc.boolean(), fc.subarray(ELSEWHERE))
    .map(([exports, a, b, isRemoved, others]) => ({
      'package.json': { name: 'ui', exports, roux: { pantryRoot: root || '.' } },
      ...filesOf(others),
      ...under(`./${root}`, {
        ...ingredients({ a }),
        ...(isRemoved ? under('g/b', b) : ingredients({ 'g/b': b })),
      }),
    }));
});

const SPECIFIERS = [
  ...new Set(
    ['a', 'g/b', 'src/a', 'src/g/b']
      .flatMap((name) => IN_INGREDIENT.map((file) => `${name}/${file}`))
      .concat(ELSEWHERE, 'x', 'package.json')
      .flatMap((file) => [file, file.replace(/\.\w+$/, ''), path.posix.dirname(file)])
      .map((subpath) => path.posix.join('ui', subpath)),
  ),
];

/** Node caches a manifest by its path, so each state of the package is installed in a new folder. */
function resolutionsOf(folder) {
  const app = tree({});
  fs.cpSync(folder, path.join(app, 'node_modules/ui'), { recursive: true });
  const { resolve } = createRequire(path.join(app, 'main.js'));
  return new Map(
    SPECIFIERS.flatMap((specifier) => {
      try {
        return [[specifier, path.relative(app, resolve(specifier))]];
      } catch {
        return [];
      }
    }),
  );
}

/** Whether the notes mention the specifier, or a pattern for it. The table of keys is ignored. */
function isReported(specifier, printed) {
  return (printed.match(/\bui(\/[\w./*]+)?(?="|$)/gm) ?? []).some((name) =>
    name.endsWith('*') ? specifier.startsWith(name.slice(0, -1)) : name === specifier,
  );
}

test('every specifier resolves to the same file after roux exports, or is reported', async () => {
  const totals = { kept: 0, reported: 0 };
  await fc.assert(
    fc.asyncProperty(packages, async (files) => {
      const folder = tree(files);
      const before = resolutionsOf(folder);
      const { status, printed } = await rouxInProcess(folder, 'exports');
      assert.equal(status, 0, printed);
      const after = resolutionsOf(folder);
      for (const [specifier, file] of before) {
        const isKept = after.get(specifier) === file;
        totals[isKept ? 'kept' : 'reported']++;
        assert.ok(
          isKept || isReported(specifier, printed),
          `${specifier} was ${file}:\n${printed}`,
        );
      }
      assert.equal((await rouxInProcess(folder, 'exports', '--check')).status, 0);
    }),
    { seed: 1, numRuns: 200 },
  );
  assert.ok(totals.kept > 200 && totals.reported > 200, JSON.stringify(totals));
});
