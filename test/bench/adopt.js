const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { globSync } = require('glob');
const yaml = require('js-yaml');
const { sumBy } = require('lodash');
const { check } = require('roux/check');
const { planAdoption } = require('../../dist/analysis/adopt/plan');
const { fractalConfig } = require('../support/adopt');
const { roux } = require('../support/cli');
const { pantryIn } = require('../support/move');
const { tempFolder, tree, write } = require('../support/tree');
const { race, runNode, report, heading } = require('./measure');
const { namedPantry } = require('./pantries');

const nameOf = (index) => `group-${Math.floor(index / 25)}/item-${index}`;

/**
 * The same components for Fractal and for roux, with three variants each, and no styles or scripts.
 * Each includes one of the first ten, and renders another with that one's own data.
 */
function twins(size) {
  const fractal = { 'package.json': { name: 'ui' }, ...fractalConfig() };
  const native = { 'package.json': { name: 'ui', roux: { pantryRoot: 'components' } } };
  for (let index = 0; index < size; index++) {
    const folder = `components/${nameOf(index)}`;
    const viewOf = (helper, specifierOf) =>
      `<section class="item-${index} {{theme}}">\n<h2>{{label}}</h2>\n{{#each rows}}<p>{{this}}</p>{{/each}}\n` +
      (index < 10
        ? ''
        : `{{> ${specifierOf(index % 10)}}}\n{{${helper} "${specifierOf((index + 1) % 10)}"}}\n`) +
      '</section>\n';
    const context = { label: `Item ${index}`, rows: ['a', 'b'] };
    const variants = { long: { rows: ['a', 'b', 'c'] }, dark: { theme: 'dark' } };
    const docs = `Shows entry number ${index} of a list.\n`;
    Object.assign(fractal, {
      [`${path.dirname(folder)}/config.yml`]: 'context:\n  theme: light\n',
      [`${folder}/item-${index}.hbs`]: viewOf('render', (at) => `@item-${at}`),
      [`${folder}/item-${index}.config.yml`]: yaml.dump({
        context,
        variants: Object.entries(variants).map(([name, context]) => ({ name, context })),
      }),
      [`${folder}/README.md`]: docs,
    });
    Object.assign(native, {
      [`${folder}/index.hbs`]: viewOf('rouxRender', (at) => `ui/${nameOf(at)}`),
      [`${folder}/model.js`]: `module.exports = ${JSON.stringify({ theme: 'light', ...context, variants })};\n`,
      [`${folder}/ingredient.md`]: `# Item ${index}\n\n${docs}`,
    });
  }
  return { fractal: tree(fractal), native: tree(native) };
}

/** The composed pantry as a library that knows nothing of roux. */
function folderLibrary(size) {
  const { folder: source, names } = namedPantry(size, 'grouped', { isComposed: true });
  const folder = tree({ 'package.json': { name: 'ui' } });
  const root = path.join(folder, 'components');
  fs.cpSync(source, root, { recursive: true, filter: (file) => !file.endsWith('package.json') });
  for (const own of names.map((name) => path.join(root, name))) {
    fs.renameSync(path.join(own, 'ingredient.md'), path.join(own, 'README.md'));
    for (const file of globSync('*item-*', { cwd: own, absolute: true })) {
      const [prefix, stem] = file.endsWith('.html') ? ['', ''] : ['../../', '/$2'];
      const text = fs.readFileSync(file, 'utf8');
      write('/', { [file]: text.replace(/ui\/(group-\d+\/(item-\d+))/, `${prefix}$1${stem}`) });
    }
  }
  return folder;
}

function adoptedCopyOf(folder) {
  const copy = tempFolder();
  fs.cpSync(folder, copy, { recursive: true });
  assert.match(roux(copy, 'adopt').stdout, /^([\d,]+) of \1 variants render/m);
  return copy;
}

async function raceCheck(title, folder) {
  const pantry = adoptedCopyOf(folder);
  assert.equal(planAdoption(folder).componentCount, 1000);
  const problems = await check(pantryIn(pantry));
  assert.deepEqual(
    problems.filter(({ severity }) => severity === 'error'),
    [],
  );
  const contenders = { adopt: () => planAdoption(folder), check: () => check(pantryIn(pantry)) };
  const times = await race(contenders, 7, { warmUps: 1 });
  heading(`Adopting 1,000 ${title}, without the writes and the renders`, times);
  report('against check', times.adopt / times.check, '× the time', { atMost: 3 });
}

function build(folder) {
  const out = tempFolder();
  assert.equal(roux(folder, 'build', '--out', out).status, 0);
  return out;
}

function buildWithFractal(folder) {
  const out = tempFolder();
  runNode(`
    const { loadProject } = require('../support/fractal');
    const fractal = loadProject(${JSON.stringify(path.join(folder, 'fractal.config.js'))});
    fractal.web.set('builder.dest', ${JSON.stringify(out)});
    fractal.web.builder().build().then(({ errorCount }) => process.exit(errorCount));`);
  return out;
}

function megabytesIn(cwd) {
  const files = globSync('**', { cwd, nodir: true, dot: true, absolute: true });
  return sumBy(files, (file) => fs.statSync(file).size) / 1e6;
}

module.exports = async () => {
  await raceCheck('folders', folderLibrary(1000));
  await raceCheck('Fractal components', twins(1000).fractal);

  for (const size of [1000, 100]) {
    const { fractal, native } = twins(size);
    const adopted = adoptedCopyOf(fractal);
    const sites = {};
    const times = await race(
      {
        adopted: () => (sites.adopted = build(adopted)),
        native: () => (sites.native = build(native)),
        ...(size === 100 && {
          Fractal: { rounds: 1, run: () => (sites.Fractal = buildWithFractal(fractal)) },
        }),
      },
      5,
    );
    const pageIn = (site) =>
      fs.readFileSync(path.join(site, nameOf(99), 'variant-dark.html'), 'utf8');
    assert.equal(pageIn(sites.adopted), pageIn(sites.native));
    heading(`A build of ${size} components, in a new process`, times);
    report('adopted, against native', times.adopted / times.native, '× the time', { atMost: 1.25 });
    if (!times.Fractal) continue;
    report("Fractal's own, against adopted", times.Fractal / times.adopted, '× the time');
    for (const name of ['adopted', 'Fractal'])
      report(`the site, ${name}`, megabytesIn(sites[name]), ' MB');
  }
};
