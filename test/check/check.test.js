const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { check } = require('roux/check');
const { pantryOf } = require('../support/pantry');

test('one broken file does not stop the rest, and problems are sorted by location', async () => {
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
