// Compiles `src` to `dist`. docs/architecture.md says why some of it is then merged.

const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { globSync } = require('glob');
const { escapeRegExp } = require('lodash');
const { devDependencies, peerDependencies } = require('../package.json');
const { licencesOf } = require('./licences');

const ROOT = path.dirname(__dirname);
const DIST = path.join(ROOT, 'dist');
const FOR_NODE = { absWorkingDir: ROOT, bundle: true, platform: 'node', metafile: true };

const inputsOf = ({ metafile }) =>
  Object.keys(metafile.inputs)
    .filter((input) => input !== '<stdin>')
    .map((input) => path.join(ROOT, input));

const requestFor = (file, folder) =>
  `./${path.relative(folder, file).replaceAll(path.sep, '/')}`.replace('./../', '../');

/** Each `require` in `dist`, with what it leads to: a file of ours, or a package's specifier. */
function findRequires() {
  return globSync('**/*.js', { cwd: DIST, absolute: true }).flatMap((file) =>
    [...fs.readFileSync(file, 'utf8').matchAll(/\brequire\(["']([^"']+)["']\)/g)].map(
      ([call, request]) => ({
        file,
        call,
        target: request.startsWith('.') ? require.resolve(path.join(file, '..', request)) : request,
      }),
    ),
  );
}

/** Makes one file of several modules, and points each `require` of them there. Gives its inputs. */
function merge(outfile, targets, requires, options) {
  const keyOf = (target) =>
    JSON.stringify(path.isAbsolute(target) ? requestFor(target, DIST) : target);
  const getters = targets.map(keyOf).map((key) => `get ${key}() { return require(${key}); }`);
  const stdin = { contents: `module.exports = {\n${getters.join(',\n')}\n};`, resolveDir: DIST };
  const result = esbuild.buildSync({ ...FOR_NODE, ...options, stdin, outfile });

  for (const { file, call, target } of requires) {
    if (!targets.includes(target) || targets.includes(file)) continue;
    const merged = `require("${requestFor(outfile, path.dirname(file))}")[${keyOf(target)}]`;
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replaceAll(call, merged));
  }
  return inputsOf(result);
}

/** Node takes longer to find and open the SDK's small files than to run them. */
function mergeSdk(requires) {
  const index = path.join(DIST, 'index.js');
  const options = { packages: 'external' };
  const reached = esbuild.buildSync({
    ...FOR_NODE,
    ...options,
    entryPoints: [index],
    write: false,
  });
  const modules = inputsOf(reached).filter((file) => file !== index);
  merge(path.join(DIST, 'sdk.js'), modules, requires, options);
  for (const file of modules) fs.rmSync(file);
}

/** Of a dev dependency that the source imports, users get only the part in use. */
function mergeLibraries(requires) {
  const libraries = Object.keys(devDependencies).filter((name) => !(name in peerDependencies));
  return libraries.flatMap((name) => {
    const pattern = new RegExp(`^${escapeRegExp(name)}(/|$)`);
    const targets = new Set(requires.map(({ target }) => target).filter((it) => pattern.test(it)));
    const outfile = path.join(DIST, 'libraries', `${name.replace(/\W+/g, '-')}.js`);
    // Its `main` is UMD, whose `require` calls no bundler can follow.
    const mainFields = name === 'jsonc-parser' ? ['module'] : undefined;
    return targets.size > 0
      ? merge(outfile, [...targets], requires, { minify: true, mainFields })
      : [];
  });
}

function bundleForBrowsers() {
  const entries = ['browser/catalog.ts', 'browser/live.ts', 'browser/catalog.css', 'views/*'];
  const result = esbuild.buildSync({
    absWorkingDir: ROOT,
    entryPoints: entries.map((entry) => `src/preview/${entry}`),
    outdir: 'dist/preview',
    loader: { '.hbs': 'copy' },
    bundle: true,
    minify: true,
    metafile: true,
  });
  return inputsOf(result);
}

fs.rmSync(DIST, { recursive: true, force: true });
execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], {
  cwd: ROOT,
  stdio: 'inherit',
});
const requires = findRequires();
mergeSdk(requires);
const bundled = [...mergeLibraries(requires), ...bundleForBrowsers()];
fs.writeFileSync(path.join(DIST, 'THIRD-PARTY-LICENSES.txt'), licencesOf(bundled));
