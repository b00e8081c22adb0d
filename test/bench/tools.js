const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const babel = require('@babel/parser');
const Handlebars = require('handlebars');
const markdownIt = require('markdown-it');
const scss = require('postcss-scss');
const { initialize } = require('roux');
const { check } = require('roux/check');
const { createSearch } = require('roux/docs');
const { buildGraph } = require('roux/graph');
const { race, peakMemory, report, heading } = require('./measure');
const { benchPantry, namedPantry } = require('./pantries');
const { tempFolder, write } = require('../support/tree');

const markdown = markdownIt();
const parseScript = (text, plugins = []) => babel.parse(text, { sourceType: 'module', plugins });
const PARSERS = {
  '.md': (text) => markdown.parse(text, {}),
  '.hbs': Handlebars.parse,
  '.scss': scss.parse,
  '.js': parseScript,
  '.ts': (text) => parseScript(text, ['typescript']),
};
const SHARED_FILES = ['ingredient.md', 'index.hbs', 'index.scss'];

const composed = (size, predicates) =>
  initialize({ name: 'ui', path: benchPantry(size, 'grouped', true).folder, predicates });

/** The composed pantry in TypeScript. Each script imports its types from a private file, with a `.js` specifier. */
async function composedInTypeScript(size) {
  const folder = path.join(tempFolder(), 'ui');
  fs.cpSync(benchPantry(size, 'grouped', true).folder, folder, { recursive: true });
  write(folder, {
    'package.json': {
      name: 'ui',
      roux: { entryPoints: { javaScript: 'index.ts', model: 'model.ts' } },
    },
    'tsconfig.json': { compilerOptions: { strict: true, paths: { '@/*': ['./*'] } } },
  });
  const take = (file) => {
    const text = fs.readFileSync(file, 'utf8');
    fs.rmSync(file);
    return text;
  };
  for (const name of benchPantry(size, 'grouped', true).names) {
    const ingredient = path.join(folder, name);
    const script = take(`${ingredient}/index.js`).replace(
      '(element) {',
      '(element: Target): void {',
    );
    write(ingredient, {
      'index.ts': `import type { Target } from './types.js';\n${script}`,
      'types.ts': 'export interface Target extends HTMLElement {\n  label?: string;\n}\n',
      'model.ts': take(`${ingredient}/model.js`).replace('module.exports =', 'export default'),
    });
  }
  return initialize({ name: 'ui', path: folder });
}

function readAndParse({ ingredients }, scripts) {
  const files = [...SHARED_FILES, ...scripts].map((file) => [file, PARSERS[path.extname(file)]]);
  for (const { path: folder } of Object.values(ingredients)) {
    for (const [file, parse] of files) parse(fs.readFileSync(`${folder}/${file}`, 'utf8'));
  }
}

async function compareCheck(language, pantryOfSize, scripts) {
  const [small, large] = [await pantryOfSize(1000), await pantryOfSize(10_000)];
  assert.deepEqual(await check(small), []);
  const times = await race(
    {
      check: () => check(small),
      'read and parse': () => readAndParse(small, scripts),
      'check of 10,000': { run: () => check(large), rounds: 3 },
    },
    11,
    { warmUps: 3 },
  );
  heading(`check, 1,000 composed ingredients in ${language}`, times);
  report('against reading and parsing', times.check / times['read and parse'], '× the time', {
    atMost: 2,
  });
  report('10,000 against 1,000', times['check of 10,000'] / times.check, '× the time', {
    atMost: 12,
  });
  const script = `require('roux').initialize({ name: 'ui', path: ${JSON.stringify(large.path)} }).then(require('roux/check').check)`;
  report('peak memory for 10,000', peakMemory(script), ' MB', { atMost: 500 });
}

/** Templates are read with roux's own scanner, which is faster than either engine's parser. */
async function compareCheckOfTemplates(id) {
  const { scan } = require(`../../dist/languages/${id}`)[id];
  const { folder } = namedPantry(1000, 'grouped', { isComposed: true, language: id });
  const pantry = await initialize({ name: 'ui', path: folder });
  assert.deepEqual(await check(pantry), []);
  assert.equal(
    (await buildGraph(pantry)).edges.filter(({ language }) => language === id).length,
    999,
  );
  function readAndScan() {
    for (const { path: each, entryPoints } of Object.values(pantry.ingredients)) {
      const filenames = [id, 'sass', 'javaScript', 'model'].map((key) => entryPoints[key].filename);
      for (const file of ['ingredient.md', ...filenames])
        (PARSERS[path.extname(file)] ?? scan)(fs.readFileSync(`${each}/${file}`, 'utf8'));
    }
  }
  const times = await race({ check: () => check(pantry), 'read and scan': readAndScan }, 11, {
    warmUps: 3,
  });
  heading(`check, 1,000 composed ingredients in ${id}, with {name}`, times);
  report('against reading and scanning', times.check / times['read and scan'], '× the time', {
    atMost: 2,
  });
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
    atLeast: 4,
  });
}

async function compareSearch() {
  const pantry = await composed(10_000);
  const { search } = await createSearch(pantry);
  // The queries: one hit, a prefix, a common word with a rare one, and a common word with a typo.
  // A common word is scored in every ingredient, so its target is lower.
  const targets = { number4242: 100, number42: 100, 'item 4242': 30, detals: 30 };
  const queries = Object.keys(targets);
  for (const query of queries) assert.ok(search(query, { limit: 20 }).length > 0);
  const searches = queries.map((query) => [`"${query}"`, () => search(query, { limit: 20 })]);
  const times = await race(
    { index: { run: () => createSearch(pantry), rounds: 3 }, ...Object.fromEntries(searches) },
    21,
    { warmUps: 3 },
  );
  heading('Search among 10,000, for the best 20', times);
  for (const [query, atLeast] of Object.entries(targets))
    report(
      `building the index against "${query}"`,
      times.index / times[`"${query}"`],
      '× the time',
      {
        atLeast,
      },
    );
}

module.exports = async () => {
  await compareCheck('JavaScript', composed, ['index.js', 'model.js']);
  await compareCheck('TypeScript', composedInTypeScript, ['index.ts', 'types.ts', 'model.ts']);
  for (const id of ['handlebars', 'nunjucks', 'twig']) await compareCheckOfTemplates(id);
  await compareJavaScript();
  await compareSearch();
};
