const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { rouxImporter } = require('roux/sass');
const { mockNativeRealpath } = require('../support/app');
const { tree, write, installed } = require('../support/tree');
const { describeSass } = require('./cases/sass');

const IN_SRC = { roux: { pantryRoot: 'src' } };

describeSass('sass');
describeSass('sass-embedded');

test('an importer sees changed files between two synchronous compilations', () => {
  const sass = require('sass');
  const styled = (name) => ({ [name]: { 'index.scss': `.${name} { top: 0 }` } });
  const from = tree(installed('ui', styled('a')));
  const options = { importers: [rouxImporter({ from })], style: 'compressed' };
  const compile = (name) => sass.compileString(`@use "ui/${name}";`, options).css;

  assert.equal(compile('a'), '.a{top:0}');
  assert.throws(() => compile('b'), /Can't find stylesheet/);
  write(from, installed('ui', { ...styled('b'), ...styled('c') }, { roux: { pantryRoot: 'src' } }));
  assert.equal(compile('c'), '.c{top:0}');
  assert.equal(compile('b'), '.b{top:0}');
  assert.throws(() => compile('a'), /Can't find stylesheet/);
});

test('a file is loaded once when realpath returns another path for its folder', (t) => {
  const from = tree({
    ...installed('ui', { a: { 'index.scss': '.a { top: 0 }' } }, IN_SRC),
    'main.scss': '@use "ui/a"; @use "relay";',
    '_relay.scss': '@use "node_modules/ui/src/a";',
  });
  mockNativeRealpath(from, t);
  const options = { importers: [rouxImporter()], style: 'compressed' };
  assert.equal(require('sass').compile(path.join(from, 'main.scss'), options).css, '.a{top:0}');
});
