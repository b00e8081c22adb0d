const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { transaction } = require('../../dist/fs/transaction');
const { hashOf } = require('../../dist/fs/transaction/journal');
const { roux, runCli } = require('../support/cli');
const { snapshot } = require('../support/snapshot');
const { tree, link, under, ingredients } = require('../support/tree');

const FILES = {
  'package.json': { name: 'ui' },
  ...ingredients({ a: { 'index.js': 'import "ui/b";' }, b: { 'index.js': '' } }),
  'link.js': link('b/index.js'),
};

test('while one command holds the lock, the others fail', async () => {
  const folder = tree(FILES);
  const before = snapshot(folder);
  await transaction(
    folder,
    async () => {
      const results = [roux(folder, 'exports')];
      for (const args of ['move b c', 'check --fix', 'new c', 'init']) {
        results.push(await runCli(folder, ...args.split(' ')));
      }
      for (const { status, stderr } of results) {
        assert.equal(status, 1);
        assert.match(stderr, /another roux command is changing .*\n.*\.roux-lock/);
      }
    },
    assert.fail,
  );
  assert.deepEqual(snapshot(folder), before);
});

test(
  'running as root preserves the owner of every file',
  { skip: process.getuid?.() !== 0 },
  async () => {
    const folder = tree(FILES);
    const all = () =>
      ['.', ...Object.keys(snapshot(folder))].map((name) => path.join(folder, name));
    for (const file of all()) fs.lchownSync(file, 1234, 5678);
    for (const args of ['move b g/c', 'exports', 'new h/d']) {
      assert.equal((await runCli(folder, ...args.split(' '))).status, 0);
    }
    const owners = all().map((file) => `${fs.lstatSync(file).uid}:${fs.lstatSync(file).gid}`);
    assert.deepEqual([...new Set(owners)], ['1234:5678']);
  },
);

test('a journal that is damaged, or points outside the package, is rejected', async () => {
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
    const { status, stderr } = await runCli(path.join(root, 'ui'), 'exports');
    assert.equal(status, 1);
    assert.match(stderr, /\.roux-journal, which cannot be undone/);
    assert.deepEqual(snapshot(root), before);
  }
});
