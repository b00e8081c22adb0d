// `roux test` and `roux diff` on GOV.UK Frontend. A few fixtures of each component keep it quick.

const assert = require('node:assert/strict');
const { mapValues, pickBy } = require('lodash');
const { PNG } = require('pngjs');
const { runCli } = require('../support/cli');
const { commitAll } = require('../support/git');
const { govukSample } = require('../support/libraries');
const { photographer } = require('../support/screenshots');
const { runJson, testInBrowser } = require('../support/testing');
const { edit } = require('../support/tree');

const FIXTURES = 60;
const PALETTE = 'dist/govuk/settings/_colours-palette--internal.scss';

testInBrowser('one shade of a colour is found in exactly the variants that show it', async (t) => {
  const folder = commitAll(govukSample(FIXTURES).path);
  const photograph = await photographer(t);
  const green = Buffer.from('0f7a52ff', 'hex');
  const showsGreen = ({ picture }) => PNG.sync.read(picture).data.includes(green);
  const expected = mapValues(pickBy(await photograph(folder), showsGreen), () => 'changed');
  edit(folder, PALETTE, '#0f7a52', '#108060');
  assert.ok('button' in expected && 'panel' in expected && !('tabs' in expected));
  const { results } = await runJson(folder, 'diff', 'main');
  assert.deepEqual(mapValues(results, 'status'), expected);
});

testInBrowser('a change to every page that alters no appearance is not reported', async () => {
  const folder = commitAll(govukSample(FIXTURES).path);
  edit(folder, 'preview.scss', 'utilities";', 'utilities";\n.unused { color: red; }');
  const { status, stdout } = await runCli(folder, 'diff', 'main');
  assert.equal(stdout, 'Compared 99 variants with main, 99 in a browser: no difference.\n');
  assert.equal(status, 0);
});

testInBrowser('an error in a script that every page loads is traced to its file', async () => {
  const folder = commitAll(govukSample(FIXTURES).path);
  const script = 'dist/govuk/components/character-count/character-count.mjs';
  edit(
    folder,
    script,
    'class CharacterCount',
    'reportError(new Error("x"));\nclass CharacterCount',
  );
  const { results } = await runJson(folder, 'test', '--since', 'main', 'character-count', 'tag');
  for (const key of ['character-count', 'tag'])
    assert.match(results[key].problems[0].message, /character-count.mjs:\d+:13: Error: x$/);
});
