// The TypeScript sources of a real component library, laid out as a pantry.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { before, test } = require('node:test');
const { initialize } = require('roux');
const { check } = require('roux/check');
const { buildGraph } = require('roux/graph');
const { compileWithTools, assertNoFileMissed } = require('../support/real-tools');
const { tree, write, link, ROOT } = require('../support/tree');

const NAME = '@kobalte/core';
const ENTRY_POINTS = ['index.tsx', 'index.ts'];

let pantry, results;

before(async () => {
  const folder = tree({
    'package.json': {
      name: NAME,
      roux: { pantryRoot: 'src', entryPoints: { javaScript: ENTRY_POINTS } },
    },
    'tsconfig.json': { compilerOptions: { jsx: 'preserve', jsxImportSource: 'solid-js' } },
    node_modules: link(path.join(ROOT, 'node_modules')),
  });
  const root = path.join(folder, 'src');
  fs.cpSync(path.join(ROOT, 'node_modules', NAME, 'src'), root, { recursive: true });
  // `primitives` stays a plain folder, so that some sources are outside every ingredient.
  for (const name of fs.readdirSync(root)) {
    const hasIndex = ENTRY_POINTS.some((file) => fs.existsSync(path.join(root, name, file)));
    if (hasIndex && name !== 'primitives')
      write(root, { [`${name}/ingredient.md`]: `The ${name}.` });
  }
  pantry = await initialize({ name: NAME, path: folder });
  results = await compileWithTools(pantry, folder, { packages: 'external' });
});

test('every file that esbuild loads affects its ingredient', async () => {
  const graph = await buildGraph(pantry);
  assert.ok(results.length > 50);
  assert.deepEqual(
    results.flatMap(({ failures }) => failures),
    [],
  );
  assert.ok(new Set(results.flatMap(({ files }) => files)).size > 400);
  assert.deepEqual(graph.skipped, []);
  assertNoFileMissed(graph, results);
  assert.deepEqual(graph.affectedBy([path.join(pantry.path, 'badge/badge-root.tsx')]), [
    `${NAME}/badge`,
  ]);
});

test('the errors are the relative paths from one ingredient into another, and no others', async () => {
  const names = Object.keys(pantry.ingredients);
  const expected = names.flatMap((name) =>
    fs
      .readdirSync(path.join(pantry.path, name), { recursive: true })
      .filter((file) => /(?<!\.test)\.tsx?$/.test(file))
      .map((file) => path.join(pantry.path, name, file))
      .flatMap((file) =>
        [...fs.readFileSync(file, 'utf8').matchAll(/from "(\.\.[^"]*)"/g)].flatMap(
          ([, specifier]) => {
            const [other, ...segments] = path
              .relative(pantry.path, path.resolve(file, '..', specifier))
              .split(path.sep);
            const rule = segments.length > 0 ? 'private-path' : 'relative-ingredient';
            return other !== name && names.includes(other) ? `${rule} ${file} "${specifier}"` : [];
          },
        ),
      ),
  );
  const errors = (await check(pantry)).filter(({ severity }) => severity === 'error');
  assert.ok(expected.length > 400);
  assert.deepEqual(
    errors.map(({ rule, file, message }) => `${rule} ${file} ${message.split(' ')[0]}`).sort(),
    expected.sort(),
  );
});
