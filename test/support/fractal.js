// Fractal itself, as the judge of `roux adopt`. It runs in a process of its own, since its adapter
// patches Handlebars.

const assert = require('node:assert/strict');
const Module = require('node:module');
const path = require('node:path');
const { run } = require('./run');

/** A project gets this checkout's Fractal, also where it asks for the fork Fractality. */
function loadProject(configFile) {
  const { require: original } = Module.prototype;
  Module.prototype.require = function (name) {
    const own = name.replace('@fractality/fractality', '@frctl/fractal');
    if (!/^@(frctl|fractality)\//.test(own) || this.filename.includes('node_modules'))
      return original.call(this, name);
    return original.call(module, own.replace('@fractality/', '@frctl/'));
  };
  process.chdir(path.dirname(configFile));
  return require(configFile);
}

async function variantsOf(configFile) {
  const fractal = loadProject(configFile);
  await fractal.components.load();
  const results = [];
  for (const component of fractal.components.flatten()) {
    for (const variant of component.variants()) {
      const render = async (preview) =>
        variant.render(await variant.getResolvedContext(), { server: true }, { preview });
      results.push({
        view: component.relViewPath,
        variant: variant.name,
        isDefault: variant.isDefault,
        html: await render(false),
        page: await render(true),
      });
    }
  }
  return results;
}

/** For each project's configuration file, what Fractal renders for every variant. */
function renderWithFractal(...configFiles) {
  const { status, stdout, stderr } = run(process.execPath, [__filename, ...configFiles], {
    maxBuffer: 2 ** 28,
  });
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout.slice(stdout.lastIndexOf('\0') + 1));
}

/** The ingredient that `roux adopt` makes of a component, by its view's path from the root. */
function ingredientOf(view, names) {
  const folder = path.dirname(view);
  const stem = path.basename(view).replace(/\..*/, '');
  const own = [stem, `_${stem}`].map((each) => path.posix.join(folder, each));
  return [folder, ...own].find((name) => names.includes(name));
}

/** Asserts that the results of `roux render --json` are Fractal's variants, with the same HTML. */
function assertSameVariants(results, expected, pantryName) {
  const nameOf = ({ ingredientPath }) => ingredientPath.slice(pantryName.length + 1);
  const names = results.map(nameOf);
  // roux gives a repeated name a number.
  const lineOf = (name, variant, html) =>
    `${name} ${variant?.replace(/ \(\d+\)$/, '')}: ${withoutIndentation(html)}`;
  assert.deepEqual(
    results.map((each) => lineOf(nameOf(each), each.variant, each.error ?? each.html)).sort(),
    expected
      .flatMap(({ view, variant, isDefault, html }) =>
        [variant, ...(isDefault ? [null] : [])].map((key) =>
          lineOf(ingredientOf(view, names), key, html),
        ),
      )
      .sort(),
  );
}

/** Inside an indented partial, Handlebars indents the HTML of `rouxRender`, but not of `render`. */
const withoutIndentation = (html) => html.replace(/^[ \t]+/gm, '');

module.exports = {
  renderWithFractal,
  assertSameVariants,
  ingredientOf,
  withoutIndentation,
  loadProject,
};

if (require.main === module) {
  (async () => {
    const projects = [];
    for (const file of process.argv.slice(2)) projects.push(await variantsOf(file));
    // Fractal logs to stdout too.
    process.stdout.write(`\0${JSON.stringify(projects)}`);
  })();
}
