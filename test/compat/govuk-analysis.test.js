// The graph, the checker and `move`, on govuk-frontend laid out as a pantry.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { fileURLToPath } = require('node:url');
const { initialize } = require('roux');
const { check } = require('roux/check');
const { buildGraph } = require('roux/graph');
const { rouxImporter } = require('roux/sass');
const sass = require('sass-embedded');
const { roux } = require('../support/cli');
const { govukPantry } = require('../support/govuk');
const { write, tempFolder } = require('../support/tree');

for (const ingredientPaths of [false, true]) {
  test(`govuk-frontend, by ${ingredientPaths ? 'ingredient' : 'relative'} paths: Sass loads what the graph says`, async () => {
    const { name, folder, root, names } = govukPantry({ ingredientPaths });
    const graph = await buildGraph(await initialize({ name, path: folder }));
    const options = {
      importers: [require('roux/sass').rouxImporter()],
      logger: sass.Logger.silent,
    };
    assert.equal(names.length, 39);
    for (const component of names) {
      const loaded = sass
        .compile(path.join(root, component, 'index.scss'), options)
        .loadedUrls.map((url) => path.relative(root, fileURLToPath(url)).split(path.sep)[0])
        .filter((other) => other !== component && names.includes(other));
      assert.deepEqual(
        graph.dependenciesOf(`${name}/${component}`, { transitive: true, language: 'sass' }),
        [...new Set(loaded)].map((other) => `${name}/${other}`).sort(),
        component,
      );
    }
  });
}

test('govuk-frontend: each relative import of a component is reported, and the one private path', async () => {
  const { name, folder, root, names } = govukPantry();
  const problems = await check(await initialize({ name, path: folder }));
  const inSass = (rule) =>
    problems.filter((each) => each.rule === rule && each.file.endsWith('.scss'));
  const imports = names
    .flatMap((each) => ['index.scss', '_mixin.scss'].map((file) => path.join(root, each, file)))
    .flatMap((file) => fs.readFileSync(file, 'utf8').match(/@use "\.\.\/[\w-]+"/g) ?? []);

  assert.ok(imports.length > 30);
  assert.equal(inSass('relative-ingredient').length, imports.length);
  assert.deepEqual(
    problems
      .filter(({ rule }) => rule !== 'relative-ingredient' && rule !== 'empty-docs')
      .map(({ rule, message }) => [rule, message.split(' ')[0]]),
    [['private-path', '"../generic-header/mixin"']],
  );
});

test('govuk-frontend has the same CSS once it is fixed, and once a component has moved', async () => {
  const { name, folder: installedAt, names } = govukPantry();
  const folder = path.join(tempFolder(), 'frontend');
  fs.renameSync(installedAt, folder);
  write(folder, { 'all.scss': names.map((each) => `@use "${name}/${each}";\n`).join('') });
  const cssOf = () => {
    const options = { importers: [rouxImporter()], logger: sass.Logger.silent };
    return ['index.scss', 'all.scss'].map((file) => sass.compile(`${folder}/${file}`, options).css);
  };
  const rulesOf = (...args) =>
    JSON.parse(roux(folder, 'check', '--json', ...args).stdout).map(({ rule }) => rule);

  const [css, rules] = [cssOf(), rulesOf()];
  assert.ok(css.every((each) => each.includes('.govuk-label')));
  const left = rules.filter((rule) => rule !== 'relative-ingredient');
  assert.ok(rules.length - left.length > 30);
  assert.deepEqual(rulesOf('--fix').sort(), left.sort());
  assert.deepEqual(cssOf(), css);

  const { status, stderr } = roux(folder, 'move', 'label', 'forms/field-label');
  assert.equal(status, 0, stderr);
  assert.match(stderr, /components.input.template.njk:\d+:\d+ +"..\/label\/macro.njk" may need/);
  assert.deepEqual(cssOf(), css);
  assert.deepEqual(rulesOf().sort(), left);
});
