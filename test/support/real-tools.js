// Compiles a pantry with esbuild and Sass, so that tests can compare the graph and `check` with them.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { fileURLToPath } = require('node:url');
const esbuild = require('esbuild');
const memoize = require('lodash/memoize');
const { rouxPlugin } = require('roux/esbuild');
const { rouxImporter } = require('roux/sass');

/** The rules that report what also makes a tool fail. The other rules enforce roux's own format. */
const BUILD_ERROR_RULES = ['syntax', 'unresolved', 'missing-entry-point', 'ambiguous-import'];

async function bundle(entry, folder, options) {
  try {
    const { metafile } = await esbuild.build({
      entryPoints: [entry],
      absWorkingDir: folder,
      bundle: true,
      format: 'esm',
      write: false,
      outdir: 'out',
      metafile: true,
      logLevel: 'silent',
      loader: { '.svg': 'file', '.woff2': 'file' },
      plugins: [rouxPlugin()],
      ...options,
    });
    const names = Object.keys(metafile.inputs).filter((name) => !/^\(disabled\)|\*/.test(name));
    return {
      files: names.map((name) => path.resolve(folder, name.replace(/([?#]| with ).*/, ''))),
    };
  } catch (error) {
    if (!error.errors) throw error;
    return { files: [], failure: error.message };
  }
}

function compile(entry, folder) {
  const sass = require('sass');
  try {
    const { loadedUrls } = sass.compile(entry, {
      importers: [rouxImporter(), new sass.NodePackageImporter(folder)],
      loadPaths: [path.join(folder, 'node_modules')],
      logger: sass.Logger.silent,
    });
    return { files: loadedUrls.map((url) => fileURLToPath(url)) };
  } catch (error) {
    if (!(error instanceof sass.Exception)) throw error;
    return { files: [], failure: error.message };
  }
}

/** For each ingredient: the real paths that esbuild and Sass load for it, and their errors. */
function compileWithTools(pantry, folder, esbuildOptions) {
  return Promise.all(
    Object.values(pantry.ingredients).map(async ({ name, path: directory, entryPoints }) => {
      const { javaScript: script, sass: styles } = entryPoints;
      const outputs = [
        script && (await bundle(path.join(directory, script.filename), folder, esbuildOptions)),
        styles && compile(path.join(directory, styles.filename), folder),
      ].filter(Boolean);
      return {
        id: `${pantry.name}/${name}`,
        files: outputs.flatMap(({ files }) => files.map((file) => fs.realpathSync(file))),
        failures: outputs.flatMap(({ failure }) => failure ?? []),
      };
    }),
  );
}

/** Every file that a tool loads must affect its ingredient, unless it is in `node_modules`. */
function assertNoFileMissed(graph, results) {
  const affectedBy = memoize((file) => graph.affectedBy([file]));
  for (const { id, files } of results) {
    const missed = files.filter(
      (file) => !file.includes('node_modules') && !affectedBy(file).includes(id),
    );
    assert.deepEqual(missed, [], `loaded for ${id}, but missing from the graph: ${missed}`);
  }
}

/** `check` must report a build error exactly when a tool fails. */
function assertFailsAlike(problems, results) {
  const theirs = results.flatMap(({ failures }) => failures);
  const ours = problems
    .filter(({ rule }) => BUILD_ERROR_RULES.includes(rule))
    .map(({ message }) => message);
  assert.equal(
    ours.length > 0,
    theirs.length > 0,
    `check and the tools disagree: ${[...ours, ...theirs]}`,
  );
}

module.exports = { compileWithTools, assertNoFileMissed, assertFailsAlike };
