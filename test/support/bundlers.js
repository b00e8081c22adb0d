// Runs each bundler through one interface. A bundler is loaded when a test first uses it.

const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: delay } = require('node:timers/promises');
const { stripVTControlCharacters } = require('node:util');
const vm = require('node:vm');
const { eventually } = require('./app');
const { write } = require('./tree');

const pluginsFor = (tool, { withoutRoux }) =>
  withoutRoux ? [] : [require(`roux/${tool}`).rouxPlugin()];
const outputOf = (app) => path.join(app, 'dist/main.js');
const readBundle = (app) => fs.readFileSync(outputOf(app), 'utf8');

/** Runs a bundle, and returns its `globalThis.result`. */
function runBundle(app, globals = {}) {
  const context = vm.createContext(globals);
  vm.runInContext(readBundle(app), context);
  return context.result;
}

function cssOf(file) {
  if (file.endsWith('.css')) return fs.readFileSync(file, 'utf8');
  const importers = [require('roux/sass').rouxImporter()];
  return require('sass').compile(file, { importers }).css;
}

/** With the option `withStyles`, each bundler writes `dist/main.css`. Sass plugins read from disk, as these do. */
const STYLES = {
  esbuild: () => ({
    name: 'sass',
    setup: (build) =>
      build.onLoad({ filter: /\.scss$/ }, (args) => ({
        contents: cssOf(args.path),
        loader: 'css',
      })),
  }),
  rollup: () => ({
    name: 'styles',
    load: (id) => (/\.s?css$/.test(id) ? { code: '', meta: { css: cssOf(id) } } : null),
    generateBundle() {
      const cssIn = (id) => {
        const { meta, importedIds } = this.getModuleInfo(id);
        return meta.css ?? importedIds.map(cssIn).join('');
      };
      const entry = [...this.getModuleIds()].find((id) => this.getModuleInfo(id).isEntry);
      this.emitFile({ type: 'asset', fileName: 'main.css', source: cssIn(entry) });
    },
  }),
};

/** The rules include one for templates, which `?ingredients` has to get past. */
function withWebpackStyles(config, webpack, { withStyles } = {}) {
  if (!withStyles) return config;
  const Extract = webpack.CssExtractRspackPlugin ?? require('mini-css-extract-plugin');
  const use = [Extract.loader, require.resolve('css-loader')];
  config.module.rules = [
    { test: /\.scss$/, use: [...use, require.resolve('sass-loader')] },
    { test: /\.css$/, use, type: 'javascript/auto' },
    { test: /\.hbs$/, loader: require.resolve('handlebars-loader') },
    { test: /\.html$/, type: 'asset/source' },
  ];
  return { ...config, plugins: [...config.plugins, new Extract()] };
}

const esbuildOptions = (app, { alias, external, preserveSymlinks, plugins = [], ...rest }) => ({
  absWorkingDir: app,
  entryPoints: ['main.js'],
  outfile: outputOf(app),
  bundle: true,
  loader: { '.svg': 'file' },
  logLevel: 'silent',
  alias,
  external,
  preserveSymlinks,
  plugins: [
    ...pluginsFor('esbuild', rest),
    ...plugins,
    ...(rest.withStyles ? [STYLES.esbuild()] : []),
  ],
});

const rollupOutput = (app) => ({ file: outputOf(app), format: 'cjs' });
const rollupOptions = (
  app,
  { external, preserveSymlinks, dedupe = [], plugins = [], ...rest },
) => ({
  input: path.join(app, 'main.js'),
  external,
  preserveSymlinks,
  onwarn: ({ message }) => rest.onWarning?.(message),
  plugins: [
    ...pluginsFor('rollup', rest),
    ...plugins,
    rest.withStyles && STYLES.rollup(),
    require('@rollup/plugin-node-resolve').nodeResolve({ rootDir: app, browser: true, dedupe }),
    require('@rollup/plugin-commonjs')(),
  ],
});

const viteOptions = (
  app,
  { alias, external, preserveSymlinks, dedupe, plugins = [], ...rest },
  watch,
) => ({
  root: app,
  configFile: false,
  logLevel: 'silent',
  resolve: { alias, preserveSymlinks, dedupe },
  css: { preprocessorOptions: { scss: { ...rest.scss, silenceDeprecations: ['import'] } } },
  plugins: [...pluginsFor('vite', rest), ...plugins],
  build: {
    watch,
    lib: { entry: 'main.js', formats: ['cjs'], fileName: () => 'main.js', cssFileName: 'main' },
    rollupOptions: { external, onwarn: ({ message }) => rest.onWarning?.(message) },
  },
});

const webpackOptions = (app, { alias, external = [], preserveSymlinks, rules = [], ...rest }) => ({
  context: app,
  mode: 'development',
  devtool: false,
  amd: {},
  cache: rest.cache,
  entry: './main.js',
  output: { path: path.join(app, 'dist') },
  resolve: { alias, symlinks: !preserveSymlinks, ...rest.resolve },
  optimization: { sideEffects: true },
  module: { rules },
  externals: external.map((name) => ({ [name]: `commonjs ${name}` })),
  plugins: pluginsFor('webpack', rest),
});

function webpackError(error, stats) {
  const { errors = [], warnings } =
    stats?.toJson({ all: false, errors: true, warnings: true }) ?? {};
  if (error) return error;
  if (errors.length === 0) return undefined;
  // Rspack colours its messages on a terminal and in CI.
  const messages = [...errors, ...warnings].map(({ message }) => stripVTControlCharacters(message));
  return new Error(messages.join('\n'));
}

// Rollup sometimes fails to close a watcher, which would keep the test process alive.
const NOT_PERSISTENT = { chokidar: { persistent: false } };

function onRollupEvents(watcher, onEnd) {
  watcher.on('event', ({ code, error, result }) => {
    result?.close();
    if (code === 'ERROR' || code === 'BUNDLE_END') onEnd(error);
  });
  return () => watcher.close();
}

const viteOf = (name) => ({
  build: async (app, options = {}) => (await import(name)).build(viteOptions(app, options)),
  watch: async (app, onEnd, options = {}) =>
    onRollupEvents(await (await import(name)).build(viteOptions(app, options, {})), onEnd),
});

const webpackOf = (load) => ({
  async build(app, options = {}) {
    const webpack = await load();
    const config = withWebpackStyles(webpackOptions(app, options), webpack, options);
    const [failure, stats] = await new Promise((resolve) =>
      webpack(config, (...results) => resolve(results)),
    );
    for (const { message } of stats?.compilation.warnings ?? []) options.onWarning?.(message);
    const error = webpackError(failure, stats);
    if (error) throw error;
  },
  async watch(app, onEnd, options = {}) {
    const webpack = await load();
    const compiler = webpack(withWebpackStyles(webpackOptions(app, options), webpack, options));
    const watching = compiler.watch({}, (...results) => onEnd(webpackError(...results)));
    return () => new Promise((resolve) => watching.close(resolve));
  },
});

/**
 * `build` and `watch` bundle `main.js` to `dist/main.js`. `watch` calls `onEnd(error?)` after each
 * build, and returns a function that stops it.
 */
const bundlers = {
  esbuild: {
    async build(app, options = {}) {
      const result = await require('esbuild').build(esbuildOptions(app, options));
      for (const { text } of result.warnings) options.onWarning?.(text);
      return result;
    },
    async watch(app, onEnd, options = {}) {
      const reporter = {
        name: 'reporter',
        setup: (build) => build.onEnd(({ errors }) => void onEnd(errors[0])),
      };
      const context = await require('esbuild').context(
        esbuildOptions(app, { ...options, plugins: [reporter] }),
      );
      await context.watch();
      return () => context.dispose();
    },
  },
  rollup: {
    build: async (app, options = {}) =>
      (await require('rollup').rollup(rollupOptions(app, options))).write(rollupOutput(app)),
    watch: (app, onEnd, options = {}) =>
      onRollupEvents(
        require('rollup').watch({
          ...rollupOptions(app, options),
          output: rollupOutput(app),
          watch: NOT_PERSISTENT,
        }),
        onEnd,
      ),
  },
  vite: viteOf('vite'),
  'vite-7': viteOf('vite-7'),
  'vite-6': viteOf('vite-6'),
  webpack: webpackOf(() => require('webpack')),
  rspack: webpackOf(async () => (await import('@rspack/core')).rspack),
};

/** Writes files that a bundler in watch mode should notice, and waits until `isBuilt`. */
async function saveWatched(tool, folder, files, isBuilt) {
  // No tool says when its watcher is ready.
  await delay(500);
  // On a busy machine Vite 8's watcher sometimes misses a new folder, with or without roux.
  const isInNewFolder = (file) => !fs.existsSync(path.join(folder, path.dirname(file)));
  const mayBeMissed = tool === 'vite' && Object.keys(files).some(isInNewFolder);
  write(folder, files);
  const savingAgain = mayBeMissed ? setInterval(write, 3000, folder, files) : undefined;
  try {
    await eventually(isBuilt, `a build with ${Object.keys(files)}`);
  } finally {
    clearInterval(savingAgain);
  }
}

/** The others are older versions, for `test/compat`. */
const CURRENT_BUNDLERS = ['esbuild', 'rollup', 'vite', 'webpack', 'rspack'];

module.exports = { bundlers, CURRENT_BUNDLERS, readBundle, runBundle, saveWatched };
