const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { initialize } = require('roux');
const { check } = require('roux/check');
const { govukPantry } = require('../support/govuk');
const { pantryOf } = require('../support/pantry');

test('one broken file does not stop the rest, and problems are sorted by place', async () => {
  const pantry = await pantryOf({
    b: { 'index.js': '(', 'index.scss': `${'\n'.repeat(8)}@use "x";\n@use "y"; @use "z";` },
    a: { 'index.hbs': '{{> gone}}' },
  });
  assert.deepEqual(
    (await check(pantry)).map(
      ({ file, line, column }) => `${path.relative(pantry.path, file)}:${line}:${column}`,
    ),
    [
      'a/index.hbs:1:1',
      'b/index.js:1:2',
      'b/index.scss:9:6',
      'b/index.scss:10:6',
      'b/index.scss:10:16',
    ],
  );
});

test('a file that several ingredients share is reported once', async () => {
  const sharing = { 'index.scss': '@use "../base";' };
  const problems = await check(
    await pantryOf({ a: sharing, b: sharing }, { '_base.scss': '@use "gone";' }),
  );
  assert.deepEqual(
    problems.map(({ file }) => path.basename(file)),
    ['_base.scss'],
  );
});

test('bad arguments throw at once', async () => {
  const pantry = await pantryOf({ a: {} });
  assert.throws(() => check('ui'), /`pantry`/);
  assert.throws(() => check(pantry, { ignore: ['cycles'] }), /"cycles" is not one of/);
  assert.throws(() => check(pantry, { pantries: 1 }), /`config.pantries`/);
});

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
