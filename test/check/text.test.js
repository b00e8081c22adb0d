const assert = require('node:assert/strict');
const { test } = require('node:test');
const { readDocs } = require('roux/docs');
const { pantryOf } = require('../support/pantry');

const STRAY_QUOTE = Buffer.from([0x92]);

async function descriptionOf(...parts) {
  const docs = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const pantry = await pantryOf({ a: { 'ingredient.md': docs } });
  return (await readDocs(pantry.ingredients.a)).description;
}

test('UTF-8 with a stray byte of Windows-1252 keeps its text', async () => {
  assert.equal(await descriptionOf('Café: it', STRAY_QUOTE, 's ボタン'), 'Café: it’s ボタン');
  assert.equal(await descriptionOf('It', STRAY_QUOTE, 's a café'), 'It’s a café');
});

test('Windows-1252 that contains valid UTF-8 by chance stays Windows-1252', async () => {
  assert.equal(await descriptionOf([0x93], 'CAF', [0xc9, 0x94]), '“CAFÉ”');
});
