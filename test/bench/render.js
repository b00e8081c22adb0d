const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { BIN } = require('../support/cli');
const { govukLibrary, GOVUK_OPTIONS } = require('../support/libraries');
const { write } = require('../support/tree');
const { race, report, heading } = require('./measure');

/** Prints the same JSON as `roux render --json`, with one environment and each call compiled once. */
const PLAIN_SCRIPT = `
const fs = require('node:fs');
const nunjucks = require(${JSON.stringify(require.resolve('nunjucks'))});
const root = 'dist/govuk/components';
const env = new nunjucks.Environment(new nunjucks.FileSystemLoader('.'), ${JSON.stringify(GOVUK_OPTIONS)});
const results = [];
for (const name of fs.readdirSync(root)) {
  if (!fs.existsSync(root + '/' + name + '/fixtures.json')) continue;
  const file = root + '/' + name + '/macro.njk';
  const [, macro] = /macro (\\w+)/.exec(fs.readFileSync(file, 'utf8'));
  const call = nunjucks.compile('{% from "' + file + '" import ' + macro + ' %}{{ ' + macro + '(options) }}', env);
  const { fixtures } = JSON.parse(fs.readFileSync(root + '/' + name + '/fixtures.json', 'utf8'));
  const first = { ...(fixtures.find(({ hidden }) => !hidden) ?? fixtures[0]), name: null };
  for (const { name: variant, options } of [first, ...fixtures])
    results.push({ ingredientPath: 'govuk-frontend/' + name, variant, html: call.render({ options }) });
}
console.log(JSON.stringify(results, null, 2));
`;

module.exports = async () => {
  const { path: cwd } = govukLibrary();
  write(cwd, { 'plain.cjs': PLAIN_SCRIPT });
  const node = (...args) => execFileSync(process.execPath, args, { cwd, maxBuffer: 2 ** 26 });
  const contenders = {
    roux: () => node(BIN, 'render', '--json'),
    Nunjucks: () => node(path.join(cwd, 'plain.cjs')),
  };
  const htmlOf = (run) =>
    JSON.parse(run())
      .map(({ html }) => html)
      .sort();
  assert.deepEqual(htmlOf(contenders.roux), htmlOf(contenders.Nunjucks));

  const times = await race(contenders, 15, { warmUps: 1 });
  heading('roux render of GOV.UK Frontend, in a new process', times);
  report('against a plain Nunjucks script', times.roux / times.Nunjucks, '× the time', {
    atMost: 2,
  });
};
