const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { globSync } = require('glob');
const { sumBy } = require('lodash');
const { roux } = require('../support/cli');
const { link, write, tempFolder, ROOT } = require('../support/tree');
const { race, runNode, peakMemory, report, heading } = require('./measure');
const { catalogPantry } = require('./pantries');

function compileAlone(app, folder, names) {
  const filesNamed = (file) => names.map((name) => `${folder}/${name}/${file}`);
  const sass = require('sass');
  for (const file of filesNamed('index.scss')) sass.compile(file, { loadPaths: [app] });
  const options = { entryPoints: filesNamed('index.js'), bundle: true, outdir: '.', write: false };
  console.log(require('esbuild').buildSync(options).outputFiles.length);
}

/** Each build goes to a new folder. Returns that folder. */
function build({ folder, names }) {
  const out = tempFolder();
  assert.equal(roux(folder, 'build', '--out', out).status, 0);
  assert.ok(fs.existsSync(path.join(out, names.at(-1), 'assets/index.css')));
  return out;
}

module.exports = async () => {
  const [small, withPlainSass, large] = [1000, 1000, 3000].map((size) => catalogPantry(size));
  // The nearest Sass is taken, so this one hides `sass-embedded`.
  write(withPlainSass.app, { 'node_modules/sass': link(path.join(ROOT, 'node_modules/sass')) });
  const alone = `(${compileAlone})(...${JSON.stringify([small.app, small.folder, small.names])})`;
  let site;
  const times = await race(
    {
      compilers: () => assert.equal(runNode(alone), '1000\n'),
      'sass-embedded': () => (site = build(small)),
      sass: () => build(withPlainSass),
      '3,000': () => build(large),
    },
    3,
  );
  heading('roux build of 1,000 ingredients, in a new process', times);
  for (const sass of ['sass-embedded', 'sass']) {
    report(`with ${sass}, against its compilers`, times[sass] / times.compilers, '× the time', {
      atMost: 2,
    });
  }
  const files = globSync('**', { cwd: site, nodir: true, dot: true, absolute: true });
  report('the site', sumBy(files, (file) => fs.statSync(file).size) / 1e6, ' MB', { atMost: 30 });
  report('3,000 against 1,000', times['3,000'] / times['sass-embedded'], '× the time', {
    atMost: 3.5,
  });
  const options = JSON.stringify({ name: 'ui', path: large.folder, out: tempFolder() });
  const memory = peakMemory(`require('roux/preview').buildCatalog(${options})`);
  report('peak memory for 3,000', memory, ' MB', { atMost: 1500 });
};
