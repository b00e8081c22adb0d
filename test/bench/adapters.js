const assert = require('node:assert/strict');
const path = require('node:path');
const esbuild = require('esbuild');
const { mapValues } = require('lodash');
const { rouxPlugin } = require('roux/esbuild');
const { rouxImporter } = require('roux/sass');
const sass = require('sass');
const { govukPantry } = require('../support/govuk');
const { output } = require('../support/run');
const { tree, write } = require('../support/tree');
const { race, median, report, heading } = require('./measure');
const { benchPantry } = require('./pantries');

async function compareEsbuild() {
  const { app, folder, names } = benchPantry(1000);
  const main = names.map((name, index) => `export { default as i${index} } from 'ui/${name}';`);
  write(app, { 'package.json': { name: 'app' }, 'main.js': main.join('\n') });
  const table = new Map(names.map((name) => [`ui/${name}`, path.join(folder, name)]));
  const tablePlugin = {
    name: 'table',
    setup: (build) =>
      build.onResolve({ filter: /^ui\// }, ({ path: specifier, kind, importer }) =>
        build.resolve('./index.js', { kind, importer, resolveDir: table.get(specifier) }),
      ),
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
  report('against a plugin with a lookup table', times.roux / times.table, '× the time', {
    atMost: 2,
  });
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
  report('against plain Sass', times.roux / times.plain, '× the time', { atMost: 1.15 });
}

const FORMATS = {
  CommonJS: {
    type: 'commonjs',
    load: (specifier) => `require('${specifier}');`,
    body: 'exports.label =',
  },
  'ES modules': {
    type: 'module',
    load: (specifier) => `import '${specifier}';`,
    body: 'export const label =',
  },
};

/** 100 packages of 10 modules: half loaded by a relative path, half by a path into the package. */
function ordinaryModules({ type, load, body }) {
  const files = { 'package.json': { type }, 'all.js': '' };
  for (let index = 0; index < 500; index++) {
    const [name, file] = [`package-${Math.floor(index / 5)}`, `lib/module-${index}`];
    const source = `${body} (count) => count + ' of ${index}';\n`;
    files[`node_modules/${name}/package.json`] = { name, type };
    files[`node_modules/${name}/${file}.js`] = `${load(`./part-${index}.js`)}\n${source}`;
    files[`node_modules/${name}/lib/part-${index}.js`] = source;
    files['all.js'] += `${load(`${name}/${file}.js`)}\n`;
  }
  const all = type === 'module' ? "await import('./all.js');" : load('./all.js');
  // A hook that does nothing, to measure what any hook costs.
  files['idle.mjs'] = 'export const resolve = (specifier, context, next) => next(specifier);';
  files['idle.cjs'] = `const Module = require('node:module');
    if (Module.registerHooks) Module.registerHooks({ resolve: (specifier, context, next) => next(specifier) });
    else if (require('node:worker_threads').isMainThread) Module.register('./idle.mjs', require('node:url').pathToFileURL(__filename));`;
  files['main.js'] =
    `const start = performance.now(); ${all} console.log(performance.now() - start);`;
  return tree(files);
}

const REGISTER = ['--require', require.resolve('roux/register')];

async function compareRegister() {
  for (const [format, syntax] of Object.entries(FORMATS)) {
    const cwd = ordinaryModules(syntax);
    // The script times itself, to leave the start-up out.
    const timed = (flags, times) => () =>
      times.push(Number(output(process.execPath, [...flags, 'main.js'], { cwd })));
    const flags = { roux: REGISTER, plain: [], idle: ['--require', './idle.cjs'] };
    const samples = mapValues(flags, () => []);
    await race(
      mapValues(flags, (each, name) => timed(each, samples[name])),
      21,
    );
    const times = mapValues(samples, median);
    heading(`roux/register, loading 1,000 ordinary modules (${format})`, times);
    report('against plain Node', times.roux / times.plain, '× the time');
    report('against a hook that does nothing', times.roux / times.idle, '× the time', {
      atMost: 1.2,
    });
  }
  const start = (flags) => () => output(process.execPath, [...flags, '-e', '0']);
  const times = await race({ roux: start(REGISTER), plain: start([]) }, 21);
  heading('roux/register, starting up', times);
  report('more than plain Node', times.roux - times.plain, ' ms');
}

module.exports = async () => {
  await compareEsbuild();
  await compareSass();
  await compareRegister();
};
