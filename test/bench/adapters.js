const assert = require('node:assert/strict');
const path = require('node:path');
const esbuild = require('esbuild');
const { rouxPlugin } = require('roux/esbuild');
const { rouxImporter } = require('roux/sass');
const sass = require('sass');
const { govukPantry } = require('../support/govuk');
const { write } = require('../support/tree');
const { race, report, heading } = require('./measure');
const { benchPantry } = require('./pantries');

async function compareEsbuild() {
  const { app, folder, names } = benchPantry(1000);
  const main = names.map((name, index) => `export { default as i${index} } from 'ui/${name}';`);
  write(app, { 'package.json': { name: 'app' }, 'main.js': main.join('\n') });
  const table = new Map(names.map((name) => [`ui/${name}`, path.join(folder, name, 'index.js')]));
  const tablePlugin = {
    name: 'table',
    setup: (build) =>
      build.onResolve({ filter: /^ui\// }, (args) => ({ path: table.get(args.path) })),
  };
  const buildWith = async (plugin) => {
    const options = {
      absWorkingDir: app,
      entryPoints: ['main.js'],
      bundle: true,
      format: 'esm',
      write: false,
    };
    return (await esbuild.build({ ...options, plugins: [plugin] })).outputFiles[0].text;
  };
  assert.equal(await buildWith(rouxPlugin()), await buildWith(tablePlugin));
  const times = await race(
    { roux: () => buildWith(rouxPlugin()), table: () => buildWith(tablePlugin) },
    15,
    { warmUps: 3 },
  );
  heading('esbuild, importing 1,000 ingredients', times);
  report('against a ready-made table', times.roux / times.table, '× the time', { atMost: 2 });
}

async function compareSass() {
  const compiler = (govuk, url, importers) => {
    const source = govuk.names.map((name, index) => `@use "${url(name)}" as c${index};`).join('\n');
    const main = path.join(write(govuk.app, { 'main.scss': source }), 'main.scss');
    return () => sass.compile(main, { importers, logger: sass.Logger.silent }).css;
  };
  const contenders = {
    roux: compiler(govukPantry({ ingredientPaths: true }), (name) => `@govuk/frontend/${name}`, [
      rouxImporter(),
    ]),
    plain: compiler(govukPantry(), (name) => `node_modules/@govuk/frontend/components/${name}`, []),
  };
  assert.equal(contenders.roux(), contenders.plain());
  const times = await race(contenders, 41, { warmUps: 3 });
  heading('Sass, compiling govuk-frontend', times);
  report('against plain Sass', times.roux / times.plain, '× the time', { atMost: 1.1 });
}

module.exports = async () => {
  await compareEsbuild();
  await compareSass();
};
