// What the real tools make of a pantry, to hold the graph and the checker against.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { fileURLToPath } = require('node:url');
const esbuild = require('esbuild');
const memoize = require('lodash/memoize');
const { rouxPlugin } = require('roux/esbuild');
const { rouxImporter } = require('roux/sass');

/** The rules that fire only where a tool fails. The other errors are breaches of the format. */
const FAILURES = ['syntax', 'unresolved', 'missing-entry-point', 'ambiguous-import'];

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

/** For each ingredient: the real paths that esbuild and Sass load for it, and why either fails. */
function verdictsOn(pantry, folder, esbuildOptions) {
  return Promise.all(
    Object.values(pantry.ingredients).map(async ({ name, path: home, entryPoints }) => {
      const { javaScript: script, sass: styles } = entryPoints;
      const results = [
        script && (await bundle(path.join(home, script.filename), folder, esbuildOptions)),
        styles && compile(path.join(home, styles.filename), folder),
      ].filter(Boolean);
      return {
        id: `${pantry.name}/${name}`,
        files: results.flatMap(({ files }) => files.map((file) => fs.realpathSync(file))),
        failures: results.flatMap(({ failure }) => failure ?? []),
      };
    }),
  );
}

/** Every file that a tool loads affects its ingredient, but for those of installed packages. */
function assertNoFileMissed(graph, verdicts) {
  const affectedBy = memoize((file) => graph.affectedBy([file]));
  for (const { id, files } of verdicts) {
    const missed = files.filter(
      (file) => !file.includes('node_modules') && !affectedBy(file).includes(id),
    );
    assert.deepEqual(missed, [], `loaded for ${id}, but said not to affect it: ${missed}`);
  }
}

function assertFailsAlike(problems, verdicts) {
  const theirs = verdicts.flatMap(({ failures }) => failures);
  const ours = problems.filter(({ rule }) => FAILURES.includes(rule)).map(({ message }) => message);
  assert.equal(ours.length > 0, theirs.length > 0, `one side alone fails: ${[...ours, ...theirs]}`);
}

module.exports = { verdictsOn, assertNoFileMissed, assertFailsAlike };
