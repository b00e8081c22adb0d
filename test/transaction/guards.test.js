const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { transaction } = require('../../dist/fs/transaction');
const { hashOf } = require('../../dist/fs/transaction/journal');
const { roux } = require('../support/cli');
const { snapshot } = require('../support/snapshot');
const { tree, link, under, ingredients } = require('../support/tree');

const FILES = {
  'package.json': { name: 'ui' },
  ...ingredients({ a: { 'index.js': 'import "ui/b";' }, b: { 'index.js': '' } }),
  'link.js': link('b/index.js'),
};

test('while one command holds the lock, the others refuse', async () => {
  const folder = tree(FILES);
  const before = snapshot(folder);
  await transaction(
    folder,
    () => {
      for (const args of ['move b c', 'check --fix', 'exports', 'new c', 'init']) {
        const { status, stderr } = roux(folder, ...args.split(' '));
        assert.equal(status, 1);
        assert.match(stderr, /another roux command is changing .*\n.*\.roux-lock/);
      }
    },
    assert.fail,
  );
  assert.deepEqual(snapshot(folder), before);
});

test('root leaves every file to its owner', { skip: process.getuid?.() !== 0 }, () => {
  const folder = tree(FILES);
  const all = () => ['.', ...Object.keys(snapshot(folder))].map((name) => path.join(folder, name));
  for (const file of all()) fs.lchownSync(file, 1234, 5678);
  for (const args of ['move b g/c', 'exports', 'new h/d']) {
    assert.equal(roux(folder, ...args.split(' ')).status, 0);
  }
  const owners = all().map((file) => `${fs.lstatSync(file).uid}:${fs.lstatSync(file).gid}`);
  assert.deepEqual([...new Set(owners)], ['1234:5678']);
});

test('a journal that is damaged, or leads out of the package, is refused', () => {
  const removing = (file) => {
    const files = [{ path: file, after: hashOf(Buffer.from('theirs')) }];
    return `${JSON.stringify({ type: 'write', id: '1', files })}\n`;
  };
  for (const journal of [removing('../x'), removing('up/x'), 'text\n', '{}\n', link('../x')]) {
    const root = tree({
      x: 'theirs',
      ...under('ui', { ...FILES, up: link('..'), '.roux-journal': journal }),
    });
    const before = snapshot(root);
    const { status, stderr } = roux(path.join(root, 'ui'), 'exports');
    assert.equal(status, 1);
    assert.match(stderr, /\.roux-journal, which cannot be undone/);
    assert.deepEqual(snapshot(root), before);
  }
});
