// No data is lost, whether a move succeeds, is refused or fails.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const ENCODINGS = require('../support/encodings');
const { fix, move, pantryIn } = require('../support/move');
const { PLAIN } = require('../support/pantry');
const { snapshot } = require('../support/snapshot');
const { tree, under, ingredients, installed, link } = require('../support/tree');

const USER = { 'index.js': 'import "ui/a";', 'index.scss': '@use "ui/a";' };
const filesOf = (files) => ({
  'package.json': { name: 'ui' },
  ...ingredients({ a: PLAIN, b: USER, 'g/h': {}, 'g/i': {} }),
  ...files,
});
const pantry = (files) => tree(filesOf(files));
const namesIn = (folder) => Object.keys(pantryIn(folder).ingredients);

const STRAY = (text) =>
  Buffer.concat([Buffer.from('/* é€ '), Buffer.of(0xe9), Buffer.from(` */${text}`)]);
const MIXED_ENDS = (text) => Buffer.from(text.replace('\n', '\r\n').replace(/;\n/, ';\r'));

for (const [name, encode] of Object.entries({ ...ENCODINGS, STRAY, MIXED_ENDS })) {
  test(`a rewrite keeps ${name} and the file's mode`, async () => {
    const textOf = (first, second) => `/* “é” */\n\n@use '${first};\n@forward "${second}";\n`;
    const folder = pantry({ 'b/index.scss': encode(textOf("../a'", 'ui/a')) });
    const file = path.join(folder, 'b/index.scss');
    fs.chmodSync(file, 0o751);
    await fix(folder);
    assert.deepEqual(fs.readFileSync(file), encode(textOf("ui/a'", 'ui/a')));
    await move(folder, 'a', 'g/c');
    assert.deepEqual(fs.readFileSync(file), encode(textOf("ui/g/c' as a", 'ui/g/c')));
    assert.equal(fs.statSync(file).mode & 0o777, 0o751);
  });
}

describe('the new name', () => {
  for (const [name, newName, expected] of [
    ['a', 'A', ['A', 'b', 'g/h', 'g/i']],
    ['g', 'G', ['a', 'b', 'G/h', 'G/i']],
    ['a', 'a/one', ['a/one', 'b', 'g/h', 'g/i']],
    ['g', 'x/y', ['a', 'b', 'x/y/h', 'x/y/i']],
  ]) {
    test(`${name} to ${newName}, and back`, async () => {
      const folder = pantry({ 'b/index.scss': '@use "ui/a" as a;' });
      const before = snapshot(folder);
      await move(folder, name, newName);
      assert.deepEqual(namesIn(folder), expected);
      await move(folder, newName, name);
      assert.deepEqual(snapshot(folder), before);
    });
  }

  test('a name that is not valid can be changed', async () => {
    const folder = pantry({ ...ingredients({ 'x y': PLAIN }), 'README.md': '[](x%20y/index.js)' });
    await move(folder, 'x y', 'x-y');
    assert.equal(snapshot(folder)['README.md'], '[](x-y/index.js)');
  });
});

describe('a refusal names the cause, and writes nothing', () => {
  for (const [name, newName, expected, files] of [
    ['g/hh', 'c', /no ingredient or group "g\/hh".\nDid you mean "g\/h"/],
    ['../a', 'c', /no ingredient or group/],
    ['a', 'a', /has that name already/],
    ['a', 'b', /b exists already/],
    ['a', 'B', /exists already/],
    ['a', 'g', /g exists already/],
    ['g/h', 'g', /g exists already/],
    ['a', 'b/a', /do not nest/],
    ['a', 'G/a', /written "g"/],
    ['a', 'lib', /lib exists already/, { 'lib/x.js': '' }],
    ['a', 'LICENSE/a', /LICENSE is in the way/, { LICENSE: '' }],
    ['a', 'c', /c exists already/, { c: link('nowhere') }],
    ['a', 'out/a', /through a link/, { out: link(tree({})) }],
    ['out', 'c', /through a link/, { out: link(tree({ 'ingredient.md': '' })) }],
    ['a', 'c', /"ui\/c" is taken/, { 'c.js': '', 'x.js': 'import "ui/c";' }],
    [
      'a',
      'c',
      /has a key ".\/c" already/,
      { 'package.json': { name: 'ui', exports: { './a': './a/index.js', './c': './x.js' } } },
    ],
    ['a', 'c', /x\.js has "ui\/a" on line 2, and cannot be parsed/, { 'x.js': '(\nimport "ui/a"' }],
    ['a', 'c', /x\.hbs has "ui\/a"/, { 'b/x.hbs': '{{#if}}{{> ui/a}}' }],
    ['a', 'c', /x\.scss has "a"/, { 'x.scss': '@use "a"; b {' }],
    ['a', 'c', /x\.vue has "..\/a\/index.js"/, { 'b/x.vue': '<script src="../a/index.js" />' }],
    ['a', 'g/a', /x\.js has "..\/b"/, { 'a/x.js': 'import "../b"; (' }],
    ['a', 'c', /x\.md has .* the limit is 5 MB/, { 'x.md': '[a](a/index.js)\n'.repeat(400_000) }],
    ['a', 'c', /tsconfig\.json has ".\/a"/, { 'tsconfig.json': '{ "include": ["./a"' }],
  ]) {
    test(`${name} to ${newName}: ${expected.source}`, async () => {
      const folder = pantry(files);
      const before = snapshot(folder);
      await assert.rejects(move(folder, name, newName), expected);
      assert.deepEqual(snapshot(folder), before);
    });
  }

  test('a broken file that cannot contain a reference does not stop the move', async () => {
    const folder = pantry({ 'a/x.js': 'import "../b"; (', 'b/x.vue': '<a class="a"></a>' });
    assert.deepEqual(await move(folder, 'a', 'c'), []);
  });
});

test('no file is written outside the package or in node_modules, by any kind of link', async () => {
  const text = 'import "ui/a"; import "../ui/a/index.js";';
  const root = tree({
    'outside/x.js': text,
    'outside/hard.js': 'import "ui/a";',
    ...under('ui', filesOf(installed('other', { x: { 'index.js': text } }))),
    'ui/b/x.js': link('../../outside/x.js'),
    'ui/b/index.js': 'import "./x.js"; import "other/x";',
    'ui/linked': link('../outside'),
  });
  const folder = path.join(root, 'ui');
  fs.linkSync(path.join(root, 'outside/hard.js'), path.join(folder, 'hard.js'));
  const theirs = () => [snapshot(`${root}/outside`), snapshot(`${folder}/node_modules`)];
  const before = theirs();

  await fix(folder);
  const warnings = await move(folder, 'a', 'c');
  assert.deepEqual(theirs(), before);
  assert.equal(snapshot(folder)['hard.js'], 'import "ui/c";');
  assert.ok(warnings.some(({ file }) => file === path.join(root, 'outside/x.js')));
});

test('an installed pantry is not written', async () => {
  const root = tree(under('node_modules/ui', filesOf({ 'b/index.js': 'import "../a";' })));
  const before = snapshot(root);
  await fix(`${root}/node_modules/ui`);
  await assert.rejects(move(`${root}/node_modules/ui`, 'a', 'c'), /in node_modules/);
  assert.deepEqual(snapshot(root), before);
});

test('whichever write fails, the others are undone', async (t) => {
  const folder = pantry({
    ...ingredients({ 'old/one': PLAIN }),
    'x.js': link('old/one/index.js'),
    'y.js': 'import "ui/old/one"',
    'old/one/index.js': 'import "../../a"',
  });
  const before = snapshot(folder);
  let countdown;
  for (const call of ['writeFile', 'chmod', 'rename', 'mkdir', 'rmdir', 'symlink']) {
    const real = fs[`${call}Sync`];
    t.mock.method(fs, `${call}Sync`, (...args) => {
      if (countdown-- === 0) throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC' });
      return real(...args);
    });
  }
  let failures = 0;
  for (; ; failures++) {
    countdown = failures;
    const error = await move(folder, 'old/one', 'x/y/z').then(
      () => undefined,
      (each) => each,
    );
    if (!error) break;
    assert.match(error.message, /^Nothing was changed.*the disk is full/);
    assert.deepEqual(snapshot(folder), before);
  }
  countdown = -1;
  assert.ok(failures >= 12, `only ${failures} writes were made to fail`);
  assert.equal(snapshot(folder)['x.js'], '-> x/y/z/index.js');
});
