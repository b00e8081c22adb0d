const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { runCli } = require('../support/cli');
const { commitAll, git } = require('../support/git');
const { committedPantry, runJson, testInBrowser } = require('../support/testing');
const { ingredients, link, tree, under, write } = require('../support/tree');

const ALL = ['button', 'card', 'link', 'tag'];

const pantry = () =>
  committedPantry(
    {
      button: { 'index.hbs': '<button>a</button>', 'index.scss': '@use "../lib/tokens";' },
      card: { 'index.hbs': '{{> ui/button}}' },
      link: { 'index.hbs': '<p>a</p>', 'index.scss': '@use "ui/button";' },
      tag: { 'index.hbs': '<p>a</p>', 'model.js': 'module.exports = require("../lib/a.json");' },
    },
    {
      'package.json': { name: 'ui', roux: { preview: { static: { '/s': './public' } } } },
      'lib/_tokens.scss': '$a: 1;',
      'lib/a.json': {},
      'public/a.css': '',
    },
  );

const testedSince = async (folder, ...args) =>
  Object.keys((await runJson(folder, 'test', '--since', ...args)).results);

const CASES = {
  'a template': [{ 'button/index.hbs': '<button>b</button>' }, ['button', 'card']],
  'shared Sass': [{ 'lib/_tokens.scss': '$a: 2;' }, ['button', 'card', 'link']],
  "a model's data": [{ 'lib/a.json': { a: 1 } }, ['tag']],
  'a new ingredient': [ingredients({ added: { 'index.hbs': '<p>a</p>' } }), ['added']],
  'a static folder': [{ 'public/b.css': '' }, ALL],
  'a lockfile': [{ 'package-lock.json': {} }, ALL],
  'a file that nothing uses': [{ 'notes.txt': '' }, []],
};
for (const [name, [files, expected]] of Object.entries(CASES)) {
  testInBrowser(`--since tests what an uncommitted change to ${name} affects`, async () => {
    assert.deepEqual(await testedSince(write(pantry(), files), 'main'), expected);
  });
}

testInBrowser('--since counts commits, staged changes and deletions, among the names', async () => {
  const folder = commitAll(write(pantry(), { 'tag/index.hbs': '<p>b</p>' }));
  git(write(folder, { 'card/index.hbs': '<p>b</p>' }), 'add', '.');
  assert.deepEqual(await testedSince(folder, 'HEAD~1'), ['card', 'tag']);
  assert.deepEqual(await testedSince(folder, 'HEAD~1', 'tag', 'link'), ['tag']);
  fs.rmSync(path.join(commitAll(folder), 'lib/_tokens.scss'));
  const { status, results } = await runJson(folder, 'test', '--since', 'HEAD');
  assert.deepEqual([status, Object.keys(results)], [1, ['button', 'link']]);
});

testInBrowser('--since says so if nothing is affected', async () => {
  const { status, stdout } = await runCli(pantry(), 'test', '--since', 'main');
  assert.deepEqual([status, stdout], [0, 'The changes since main affect no variant.\n']);
});

testInBrowser('--since follows a change in another workspace', async () => {
  const root = tree({
    'node_modules/tokens': link('../tokens'),
    ...under('tokens', { 'package.json': { name: 'tokens' }, 'index.js': 'exports.a = 1;' }),
    ...under('ui', {
      'package.json': { name: 'ui', dependencies: { tokens: '*' } },
      ...ingredients({ a: { 'index.hbs': '<p>a</p>', 'model.js': 'require("tokens");' } }),
    }),
  });
  write(commitAll(root), { 'tokens/index.js': 'exports.a = 2;' });
  assert.deepEqual(await testedSince(path.join(root, 'ui'), 'main'), ['a']);
});

testInBrowser('--since follows what the PostCSS config and --helpers import', async () => {
  const folder = committedPantry(
    { a: { 'index.hbs': '<p>a</p>' }, tokens: { 'colors.json': {} } },
    {
      'package.json': { name: 'ui', roux: { preview: { postcss: true } } },
      'postcss.config.js': 'require("./theme"); exports.plugins = [];',
      'theme.js': 'require("./tokens/colors.json");',
      'helpers.js': 'require("./words");',
      'words.js': '',
    },
  );
  const testedAfter = (files) =>
    testedSince(write(commitAll(folder), files), 'main', '--helpers', './helpers.js');
  assert.deepEqual(await testedAfter({ 'tokens/colors.json': { a: 1 } }), ['a']);
  assert.deepEqual(await testedAfter({ 'words.js': '// a' }), ['a']);
  assert.deepEqual(await testedAfter({ 'other.js': '' }), []);
});

testInBrowser('--since tests a template whose data names an asset', async () => {
  const folder = committedPantry({
    icons: { 'assets/a.svg': '' },
    user: {
      'index.hbs': '<img alt="" src="{{rouxAsset icon}}">',
      'model.js': 'exports.icon = "ui/icons/assets/a.svg";',
    },
  });
  fs.rmSync(path.join(folder, 'icons/assets/a.svg'));
  assert.deepEqual(await testedSince(folder, 'main'), ['user']);
});

testInBrowser('--since warns of an ignored folder that previews use', async () => {
  const folder = committedPantry(
    { a: { 'index.hbs': '<p>a</p>' } },
    {
      'package.json': { name: 'ui', roux: { preview: { static: { '/s': './dist/css' } } } },
      '.gitignore': 'dist\ncoverage',
      'dist/css/a.css': '',
      'coverage/a.html': '',
    },
  );
  const { stderr } = await runJson(write(folder, { 'a.css': '' }), 'test', '--since', 'main');
  assert.match(stderr, /Git ignores dist, so --since cannot see a change there/);
});
