const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { setTimeout: delay } = require('node:timers/promises');
const { FileCache } = require('../../dist/fs/file-cache');
const { tempFolder } = require('../support/tree');

function setUp() {
  const file = path.join(tempFolder(), 'a.txt');
  const read = (track) => {
    track(file);
    return { text: fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined };
  };
  return { file, read, cache: new FileCache() };
}

test('a value is kept until its file is created, edited or deleted', () => {
  const { file, read, cache } = setUp();
  for (const text of [undefined, 'one', 'three', undefined]) {
    if (text) fs.writeFileSync(file, text);
    else fs.rmSync(file, { force: true });
    const value = cache.get('a', read);
    assert.deepEqual(value, { text });
    assert.equal(cache.get('a', read), value);
  }
});

test('overlapping calls share a promise, and each caller learns its files', async () => {
  const { file, read, cache } = setUp();
  const tracked = [];
  const get = () =>
    cache.get(
      'a',
      (track) => delay(1, track).then(read),
      (each) => tracked.push(each),
    );
  const [first, second] = await Promise.all([get(), get()]);
  assert.equal(first, second);
  assert.deepEqual(tracked, [file, file]);
});

test('an error or a rejection is not cached', async () => {
  const { cache } = setUp();
  assert.throws(() => cache.get('a', () => assert.fail('thrown')), /thrown/);
  await assert.rejects(
    cache.get('a', async () => assert.fail('rejected')),
    /rejected/,
  );
  assert.equal(
    cache.get('a', () => 1),
    1,
  );
});

test('a value is not kept if its file was edited before it was tracked', async () => {
  const { file, read, cache } = setUp();
  await cache.get('a', async (track) => {
    await delay(30);
    fs.writeFileSync(file, 'new');
    track(file);
    return { text: 'old' };
  });
  assert.deepEqual(cache.get('a', read), { text: 'new' });
});
