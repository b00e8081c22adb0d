// Models under tools that replace Node's module loader.

const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { pack, installedApp, tool } = require('../support/installers');
const { output } = require('../support/run');
const { tree, tempFolder, under, ingredients } = require('../support/tree');

const UI = {
  'package.json': { name: 'ui', version: '1.0.0', peerDependencies: { dep: '*' } },
  ...ingredients({
    a: {
      'index.hbs': '[{{label}}]',
      'model.js':
        'import a from "./a.ts"; import b from "ui/b"; import c from "dep"; export const label = await (a + b + c);',
      'a.ts': 'export default "a" as string;',
    },
    b: { 'index.js': 'module.exports = "b";' },
  }),
};
const DEP = {
  'package.json': { name: 'dep', version: '1.0.0', type: 'module', exports: './index.js' },
  'index.js': 'export default "c";',
};

/** Builds in a child process and then in this one, and returns the two labels. */
async function buildTwice(entry, out) {
  const folder = require('path').dirname(require.resolve('ui/package.json'));
  let labels = '';
  for (const helpers of [[], { unused() {} }]) {
    await require(entry).buildCatalog({ name: 'ui', path: folder, helpers, out });
    labels += /\[.*\]/.exec(require('fs').readFileSync(`${out}/a/preview.html`, 'utf8'))[0];
  }
  return labels;
}

const call = () =>
  `(${buildTwice})(...${JSON.stringify([require.resolve('roux/preview'), path.join(tempFolder(), 'site')])})`;

test('models load under Jest', () => {
  const cwd = tree({
    'package.json': {},
    ...under('node_modules/ui', UI),
    ...under('node_modules/dep', DEP),
    'a.test.js': `test('builds', async () => expect(await ${call()}).toBe('[abc][abc]'));`,
  });
  const flags = ['--json', '--no-watchman', '--transform={}', '--runInBand', '--testTimeout=60000'];
  const report = output(process.execPath, [tool('jest/bin/jest.js'), ...flags], { cwd });
  assert.equal(JSON.parse(report).numPassedTests, 1);
});

test("models load under Yarn's Plug'n'Play", () => {
  const { node } = installedApp('yarn', { ui: pack(tree(UI)), dep: pack(tree(DEP)) });
  assert.equal(node('-e', `${call()}.then(console.log)`), '[abc][abc]\n');
});
