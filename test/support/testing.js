// Pantries in Git repositories, for the tests of `roux test` and `roux diff`.

const { WITH_BROWSER } = require('./browser');
const { runCli } = require('./cli');
const { commitAll } = require('./git');
const { ingredients, tree } = require('./tree');
const { test } = require('node:test');

/** A test that is skipped if there is no browser. */
const testInBrowser = (name, body) => test(name, WITH_BROWSER, body);

/** The pantry `ui`, committed on `main`. */
const committedPantry = (byName, otherFiles) =>
  commitAll(tree({ 'package.json': { name: 'ui' }, ...ingredients(byName), ...otherFiles }));

/** Runs a command with `--json`. `results` is keyed by `button` or `button:primary`. */
async function runJson(cwd, ...args) {
  const { status, stdout, stderr } = await runCli(cwd, ...args, '--json');
  if (stdout === '') throw new Error(stderr);
  const entries = JSON.parse(stdout).map(({ ingredientPath, variant, ...rest }) => [
    ingredientPath.replace(/^[^/]*\//, '') + (variant === null ? '' : `:${variant}`),
    rest,
  ]);
  return { status, stderr, results: Object.fromEntries(entries) };
}

module.exports = { testInBrowser, committedPantry, runJson };
