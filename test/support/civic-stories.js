// CivicTheme with twig.js alone, and its Storybook stories as examples.

const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');
const esbuild = require('esbuild');
const { globSync } = require('glob');
const { write } = require('./tree');

/** Renders as the library's own build does, with no roux. `loaded` collects the included files. */
function plainTwig({ path: folder, root }) {
  const Twig = require('twig').factory();
  require(path.join(folder, 'twig.cjs'))(Twig);
  const files = globSync('**/*.twig', { cwd: root, absolute: true });
  const byId = new Map(files.map((file) => [`civictheme:${path.basename(file, '.twig')}`, file]));
  const loaded = new Set();
  Twig.path.parsePath = (_template, id) => (loaded.add(byId.get(id)), byId.get(id));
  const params = { async: false, rethrow: true, namespaces: { civictheme: root } };
  const render = (file, data) => String(Twig.twig({ ...params, path: file }).render({ ...data }));
  return { render, loaded };
}

/** Writes the arguments of each story to `stories/<name>.json`, and returns them. */
async function writeStories(library) {
  const { render } = plainTwig(library);
  const twigPlugin = {
    name: 'twig',
    setup: (build) =>
      build.onLoad({ filter: /\.twig$/ }, ({ path: file }) => ({
        contents: `export default (data) => render(${JSON.stringify(file)}, data)`,
      })),
  };
  const storiesOf = (name) => path.join(library.root, name, `${path.basename(name)}.stories.js`);
  const names = library.names.filter((name) => fs.existsSync(storiesOf(name)));
  const { outputFiles } = await esbuild.build({
    stdin: {
      contents: `result.push(${names.map((name) => `require(${JSON.stringify(storiesOf(name))})`)})`,
      resolveDir: library.root,
    },
    bundle: true,
    write: false,
    logLevel: 'silent',
    plugins: [twigPlugin],
  });
  const result = [];
  const document = { addEventListener() {} };
  const run = vm.runInThisContext(`(result, render, document) => {${outputFiles[0].text}}`);
  run(result, render, document);

  return names.flatMap((name, index) =>
    Object.entries(result[index]).flatMap(([key, story]) => {
      if (key === 'default' || !story.args) return [];
      // Drupal's attribute objects cannot be JSON.
      const json = JSON.stringify(story.args, (_, value) => (value instanceof Map ? null : value));
      write(library.root, { [`${name}/stories/${key}.json`]: json });
      return { name, key, data: JSON.parse(json) };
    }),
  );
}

module.exports = { plainTwig, writeStories };
