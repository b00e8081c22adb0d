// What the real tools build from a pantry must be the same after a move or a fix.

const assert = require('node:assert/strict');
const path = require('node:path');
const { after, test } = require('node:test');
const esbuild = require('esbuild');
const fc = require('fast-check');
const Handlebars = require('handlebars');
const sass = require('sass-embedded');
const { check } = require('roux/check');
const { rouxPlugin } = require('roux/esbuild');
const { buildGraph } = require('roux/graph');
const { registerPartials } = require('roux/handlebars');
const { rouxImporter } = require('roux/sass');
const { fix, move, pantryIn } = require('../support/move');
const { snapshot } = require('../support/snapshot');
const { tree, under, ingredients } = require('../support/tree');

const NAMES = ['a', 'ab', 'g/a', 'g/b', 'g/h/c', 'ui'];
const NEW_NAMES = ['z', 'A1', 'g/z', 'x/y/a', 'e/404', 'g/h/i/j', 'lib-a'];

const compiler = sass.initCompiler();
after(() => compiler.dispose());

/** How one ingredient names an earlier one, in each language. */
const form = fc.record({ script: fc.nat(4), style: fc.nat(4), template: fc.nat(2) });
const scenario = fc.record({
  root: fc.constantFrom('.', 'src'),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  uses: fc.tuple(
    ...NAMES.map((_, index) => fc.array(fc.option(form), { minLength: index, maxLength: index })),
  ),
  name: fc.constantFrom(...NAMES, 'g', 'g/h'),
  newName: fc.constantFrom(...NEW_NAMES, 'below'),
});

function filesOf(index, uses, root) {
  const name = NAMES[index];
  const lib = path.posix.relative(`/${root}/${name}`, '/lib');
  const [script, style, template] = [[], [], []];
  const namespaces = new Set(['own', 'shared']);
  uses.forEach((use, at) => {
    if (!use) return;
    const [id, leaf] = [`ui/${NAMES[at]}`, path.basename(NAMES[at])];
    const relative = `./${path.posix.relative(name, NAMES[at])}`.replace('./../', '../');
    const request = [id, relative, `${relative}/index.js`, `${id}/index.js`, `#all/${NAMES[at]}`][
      use.script
    ];
    script.push(`require('${request}')`);
    const url = [id, relative, `~${id}`, id, `${relative}/index.scss`][use.style];
    const own = use.style === 4 ? 'index' : leaf;
    const namespace = use.style === 3 || namespaces.has(own) ? `n${at}` : own;
    namespaces.add(namespace);
    style.push([`@use "${url}"${namespace === own ? '' : ` as ${namespace}`};`, `${namespace}.$v`]);
    template.push([`{{> ${id}}}`, `{{#> ${id}}}-{{/${id}}}`, `{{~> "${id}" x=1~}}`][use.template]);
  });
  return {
    'ingredient.md': 'A part.',
    'index.js': `// é\nmodule.exports = [require('./own'), require('${lib}/shared'),\n${script.join(',\n')}];\n`,
    'own.js': `module.exports = ${index};\n`,
    'index.scss': `@use "own";\n@use '${lib}/shared';\n${style.map(([rule]) => `${rule}\n`).join('')}$v: own.$v;\n.i${index} { v: shared.$v ${style.map(([, value]) => value).join(' ')} }\n`,
    '_own.scss': `$v: ${index};\n`,
    'index.hbs': `<i>\n{{> ui/${name}/parts/own}}${template.join('\n')}</i>\n`,
    'parts/own.hbs': `${index}{{x}}`,
  };
}

function layOut({ root, lineEnd, uses }) {
  const byName = NAMES.map((name, index) => [name, filesOf(index, uses[index], root)]);
  const files = {
    ...under(root, ingredients(Object.fromEntries(byName))),
    'lib/shared.js': 'module.exports = "shared";\n',
    'lib/_shared.scss': '$v: shared;\n',
    'test/all.js': `module.exports = [${NAMES.map((name) => `require('ui/${name}')`)}];\n`,
    'test/all.scss': NAMES.map((name, at) => `@use "ui/${name}" as n${at};\n`).join(''),
    'test/all.hbs': NAMES.map((name) => `{{> ui/${name}}}`).join(''),
  };
  const imports = { '#all/*': `./${path.posix.join(root, '*/index.js')}` };
  return tree({
    'package.json': { name: 'ui', imports, roux: { pantryRoot: root } },
    ...Object.fromEntries(
      Object.entries(files).map(([file, text]) => [file, text.replaceAll('\n', lineEnd)]),
    ),
  });
}

async function outputOf(folder) {
  const config = { from: folder };
  const { outputFiles } = await esbuild.build({
    entryPoints: [`${folder}/test/all.js`],
    bundle: true,
    write: false,
    globalName: 'result',
    plugins: [rouxPlugin(config)],
  });
  const [handlebars, source] = [Handlebars.create(), snapshot(`${folder}/test`)['all.hbs']];
  registerPartials(handlebars, source, config);
  return {
    script: new Function(`${outputFiles[0].text}; return result;`)(),
    css: compiler.compile(`${folder}/test/all.scss`, { importers: [rouxImporter(config)] }).css,
    html: handlebars.compile(source)({}),
  };
}

async function viewOf(folder, rename = (name) => name) {
  const pantry = pantryIn(folder);
  const { nodes, edges } = await buildGraph(pantry);
  return {
    nodes: nodes.map(rename).sort(),
    edges: edges
      .map((each) => [rename(each.from), rename(each.to), each.language, each.line].join())
      .sort(),
    problems: (await check(pantry)).map(({ rule, line }) => `${rule} ${line}`).sort(),
  };
}

test('a move changes neither the output, nor the graph, nor the problems', () =>
  fc.assert(
    fc.asyncProperty(scenario, async (given) => {
      const { name } = given;
      const newName = given.newName === 'below' ? `${name}/below` : given.newName;
      const [old, fresh] = [`ui/${name}/`, `ui/${newName}/`];
      const rename = (id) => `${id}/`.replace(new RegExp(`^${old}`), fresh).slice(0, -1);
      const folder = layOut(given);
      const before = [await outputOf(folder), await viewOf(folder, rename)];
      assert.deepEqual(await move(folder, name, newName), []);
      assert.deepEqual([await outputOf(folder), await viewOf(folder)], before);
    }),
    { seed: 13, numRuns: 30 },
  ));

test('--fix keeps the output and removes every problem, and a second run changes nothing', () =>
  fc.assert(
    fc.asyncProperty(scenario, async (given) => {
      const folder = layOut(given);
      const [output, view] = [await outputOf(folder), await viewOf(folder)];
      await fix(folder);
      const once = snapshot(folder);
      assert.deepEqual(await outputOf(folder), output);
      const { problems, ...graph } = await viewOf(folder);
      assert.deepEqual({ ...graph, problems: view.problems }, view);
      assert.deepEqual(problems, []);
      await fix(folder);
      assert.deepEqual(snapshot(folder), once);
    }),
    { seed: 13, numRuns: 12 },
  ));
