const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const acorn = require('acorn');
const Handlebars = require('handlebars');
const markdownIt = require('markdown-it');
const scss = require('postcss-scss');
const { initialize } = require('roux');
const { check } = require('roux/check');
const { createSearch } = require('roux/docs');
const { buildGraph } = require('roux/graph');
const { race, peakMemory, report, heading } = require('./measure');
const { benchPantry } = require('./pantries');

const markdown = markdownIt();
const parseScript = (text) => acorn.parse(text, { ecmaVersion: 'latest', sourceType: 'module' });
const PARSERS = {
  'ingredient.md': (text) => markdown.parse(text, {}),
  'index.hbs': Handlebars.parse,
  'index.scss': scss.parse,
  'index.js': parseScript,
  'model.js': parseScript,
};

const composed = (size, predicates) =>
  initialize({ name: 'ui', path: benchPantry(size, 'grouped', true).folder, predicates });

function readAndParse({ ingredients }) {
  for (const { path: folder } of Object.values(ingredients)) {
    for (const [file, parse] of Object.entries(PARSERS))
      parse(fs.readFileSync(`${folder}/${file}`, 'utf8'));
  }
}

async function compareCheck() {
  const [small, large] = [await composed(1000), await composed(10_000)];
  assert.deepEqual(await check(small), []);
  const times = await race(
    {
      check: () => check(small),
      'read and parse': () => readAndParse(small),
      'check of 10,000': { run: () => check(large), rounds: 3 },
    },
    11,
    { warmUps: 3 },
  );
  heading('check, 1,000 composed ingredients', times);
  report('against reading and parsing', times.check / times['read and parse'], '× the time', {
    atMost: 2,
  });
  report('10,000 against 1,000', times['check of 10,000'] / times.check, '× the time', {
    atMost: 12,
  });
  const script = `require('roux').initialize({ name: 'ui', path: ${JSON.stringify(large.path)} }).then(require('roux/check').check)`;
  report('peak memory for 10,000', peakMemory(script), ' MB', { atMost: 500 });
}

async function compareJavaScript() {
  const { cruise } = await import('dependency-cruiser');
  const never = () => false;
  const pantry = await composed(1000, { handlebars: never, sass: never, model: never });
  const files = Object.values(pantry.ingredients).map(({ name }) => `ui/${name}/index.js`);
  process.chdir(path.dirname(pantry.path));
  const contenders = {
    roux: async () => (await buildGraph(pantry)).edges.length,
    'dependency-cruiser': async () =>
      (await cruise(files, { skipAnalysisNotInRules: true })).output.modules.flatMap(
        ({ dependencies }) => dependencies.filter((each) => !each.couldNotResolve),
      ).length,
  };
  assert.equal(await contenders.roux(), await contenders['dependency-cruiser']());
  const times = await race(contenders, 5, { warmUps: 1 });
  heading('The graph of 1,000 scripts', times);
  report('against dependency-cruiser', times['dependency-cruiser'] / times.roux, '× faster', {
    atLeast: 1,
  });
}

async function compareSearch() {
  const pantry = await composed(10_000);
  const { search } = await createSearch(pantry);
  // One hit; a prefix; a word that all have, with one that few have; a typo of a word that all have.
  const queries = ['number4242', 'number42', 'item 4242', 'detals'];
  for (const query of queries) assert.ok(search(query, { limit: 20 }).length > 0);
  const asking = queries.map((query) => [`"${query}"`, () => search(query, { limit: 20 })]);
  const times = await race(
    { index: { run: () => createSearch(pantry), rounds: 3 }, ...Object.fromEntries(asking) },
    21,
    { warmUps: 3 },
  );
  heading('Search among 10,000, for the best 20', times);
  for (const [query] of asking)
    report(`building the index against ${query}`, times.index / times[query], '× the time', {
      atLeast: 100,
    });
}

module.exports = async () => {
  await compareCheck();
  await compareJavaScript();
  await compareSearch();
};
