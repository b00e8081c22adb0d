// `{name}`, subfolders, short keys, and load paths and aliases in Sass.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { describe, test } = require('node:test');
const { errors, resolveRequestSync, resolveSync } = require('roux');
const { buildGraph } = require('roux/graph');
const { rouxImporter } = require('roux/sass');
const { builtCatalog } = require('../support/catalog');
const { library } = require('../support/languages');
const { contentsOf, link, tree, write } = require('../support/tree');

const ENTRY_POINTS = {
  sass: '_{name}.scss',
  javaScript: ['src/{name}.ts', 'src/{name}.js'],
  macro: '{name}.macro.html',
  utils: 'lib/utils.js',
};
const BUTTON = {
  '_button.scss': '$gap: 1px;',
  'src/button.ts': 'export {};',
  'src/button.d.ts': '',
  'src/private.js': '',
  'button.macro.html': '',
  'lib/utils.js': '',
};
const manifestOf = (ui) => JSON.parse(fs.readFileSync(path.join(ui.path, 'package.json'), 'utf8'));

describe('entry points', () => {
  test('the walk and the direct lookup agree on {name} and subfolders', () => {
    const ui = library(
      { entryPoints: ENTRY_POINTS },
      {
        'forms/button': BUTTON,
        other: { ...BUTTON, 'src/Other.js': '', 'src/other.ts': link('gone'), 'lib/utils.js': '' },
      },
    );
    const { ingredients } = ui.pantry();
    const filenames = (name) =>
      Object.keys(ENTRY_POINTS).map((key) => ingredients[name].entryPoints[key]?.filename);
    assert.deepEqual(filenames('forms/button'), [
      '_button.scss',
      'src/button.ts',
      'button.macro.html',
      'lib/utils.js',
    ]);
    assert.deepEqual(filenames('other'), [undefined, undefined, undefined, 'lib/utils.js']);
    const config = { from: ui.path };
    for (const name of Object.keys(ingredients))
      assert.deepEqual(resolveSync('ui', name, config), ingredients[name]);
    assert.throws(() => resolveSync('ui', 'other', 'sass', config), { hint: /is _other\.scss/ });
    assert.throws(
      () => resolveRequestSync('ui/forms/button/src/private', 'javaScript', config),
      errors.PrivatePathError,
    );
  });

  test('resolveRequest and the exports map agree on every key', async () => {
    const ui = library({ entryPoints: ENTRY_POINTS }, { button: BUTTON });
    await ui.run('exports');
    const keys = Object.keys(manifestOf(ui).exports).filter((key) => key.startsWith('./button/'));
    assert.ok(['./button/macro', './button/utils'].every((key) => keys.includes(key)));
    for (const request of keys.map((key) => `ui${key.slice(1)}`)) {
      const expected = createRequire(path.join(ui.path, 'x.js')).resolve(request);
      assert.equal(resolveRequestSync(request, 'nunjucks', { from: ui.path }), expected);
    }
    fs.rmSync(path.join(ui.path, 'button'), { recursive: true });
    await ui.run('new', 'card', '--with', 'sass');
    assert.deepEqual(Object.keys(manifestOf(ui).exports).sort(), [
      './card',
      './card/_card.scss',
      './package.json',
    ]);
  });

  test('new writes the declared names, and says when a language has none', async () => {
    const ui = library(
      {
        entryPoints: {
          twig: 'views/{name}.twig',
          javaScript: 'src/{name}.js',
          model: '{name}.yml',
        },
      },
      {},
    );
    await ui.run('new', 'card');
    assert.deepEqual(
      [await ui.html(), await ui.problems()],
      [{ card: '<div class="card">Card</div>' }, []],
    );
    assert.match(
      (await ui.run('new', 'b', '--with', 'nunjucks')).stderr,
      /"nunjucks": "index\.njk"/,
    );
  });
});

describe('move', () => {
  const declarations = {
    entryPoints: { ...ENTRY_POINTS, nunjucks: '{name}/view.njk' },
    examples: { data: 'demo/{name}--*.json' },
  };

  test('renames what is named after the folder, and every reference to it', async () => {
    const ui = library(declarations, {
      button: {
        ...BUTTON,
        'button/view.njk': '{{ label }}{% import "../button.macro.html" as m %}',
        'demo/button--button.json': { label: 'x' },
        'button.test.js': 'import "./src/button.js"; import "./src/button";',
        'button.txt': '',
        'ingredient.md': 'See [the styles](_button.scss).',
      },
      card: {
        '_card.scss': '@use "../button/button";\n.card { gap: button.$gap }',
        'card/view.njk':
          '{% import "ui/button/macro" as a %}{% import "ui/button/button.macro" as b %}',
      },
    });
    await ui.run('exports');
    const before = await ui.problems();
    assert.equal((await ui.run('move', 'button', 'cta')).status, 0);
    const files = contentsOf(path.join(ui.path, 'cta'));
    assert.deepEqual(
      Object.keys(files)
        .filter((name) => files[name] !== false)
        .map((name) => name.replaceAll(path.sep, '/')),
      [
        '_cta.scss',
        'button.test.js',
        'button.txt',
        'cta.macro.html',
        'cta/view.njk',
        'demo/cta--button.json',
        'ingredient.md',
        'lib/utils.js',
        'src/cta.d.ts',
        'src/cta.ts',
        'src/private.js',
      ],
    );
    assert.equal(files['button.test.js'], 'import "./src/cta.js"; import "./src/cta";');
    assert.equal(files['ingredient.md'], 'See [the styles](_cta.scss).');
    assert.match(
      contentsOf(path.join(ui.path, 'card'))['_card.scss'],
      /^@use "..\/cta\/cta" as button;/,
    );
    assert.deepEqual(await ui.problems(), before);
    assert.deepEqual(await ui.html(), { card: '', cta: 'x', 'cta:cta--button': 'x' });
    assert.doesNotMatch(JSON.stringify(manifestOf(ui).exports), /button/);
  });

  test('refuses a name that a file has already, and changes nothing', async () => {
    const ui = library(declarations, { button: { ...BUTTON, '_cta.scss': 'mine' } });
    const before = contentsOf(ui.path);
    const { status, stderr } = await ui.run('move', 'button', 'cta');
    assert.deepEqual([status, contentsOf(ui.path)], [1, before]);
    assert.match(stderr, /_cta\.scss has a name that "cta" needs/);
  });

  test('refuses to hide a file that a load path finds, or to make one entry point another', async () => {
    const ui = library(
      { entryPoints: { nunjucks: 't.njk', javaScript: '{name}.js' }, loadPaths: ['.', 'shared'] },
      {
        card: { 't.njk': '{% include "icon/t.njk" %}' },
        old: { 't.njk': 'old', 'old.js': '' },
      },
      { 'shared/icon/t.njk': 'shared', 'shared/.keep': '' },
    );
    assert.match((await ui.run('move', 'old', 'icon')).stderr, /"icon\/t\.njk" is taken/);
    assert.match((await ui.run('move', 'old', 'model')).stderr, /name of another entry point/);
    assert.deepEqual(await ui.html(), { card: 'shared', old: 'old' });
  });

  test('follows an alias that leaves out the extension of a renamed file', async () => {
    const ui = library(
      { entryPoints: { twig: '{name}.twig' }, aliases: { btn: './button/button' } },
      {
        a: { 'a.twig': '{% include "btn" %}' },
        button: { 'button.twig': 'b' },
      },
    );
    await ui.run('move', 'button', 'cta');
    assert.deepEqual(manifestOf(ui).roux.aliases, { btn: './cta/cta' });
    assert.equal(contentsOf(path.join(ui.path, 'a'))['a.twig'], '{% include "btn" %}');
  });

  test('warns of a computed name that an alias may lead into the folder', async () => {
    const ui = library(
      { entryPoints: { twig: 'index.twig' }, aliases: { '@icons/*': './icons/*' } },
      {
        a: { 'index.twig': '{% include "@icons/" ~ name %}' },
        'icons/x': { 'index.twig': '' },
      },
    );
    const graph = await buildGraph(ui.pantry());
    assert.deepEqual(graph.affectedBy([path.join(ui.path, 'icons/x/index.twig')]), [
      'ui/a',
      'ui/icons/x',
    ]);
    assert.match(
      (await ui.run('move', 'icons/x', 'y')).stderr,
      /index\.twig:1:1 +This name is computed/,
    );
  });
});

test('Sass finds load paths and aliases in the graph, previews, an application and a move', async () => {
  const ui = library(
    {
      entryPoints: { sass: '_{name}.scss' },
      loadPaths: ['styles', '.'],
      aliases: { '~/*': './*', '@parts/*': './*' },
    },
    {
      a: {
        '_a.scss':
          '@use "tokens"; @use "~/b/b" as one; @use "@parts/b" as two; @use "b/b" as three;\n.a { gap: tokens.$gap }',
      },
      b: { '_b.scss': '.b { order: 1 }' },
    },
    { 'styles/_tokens.scss': '$gap: 3px;' },
  );
  async function expectWorking(name) {
    assert.deepEqual(await ui.problems(), []);
    assert.deepEqual(
      (await buildGraph(ui.pantry())).edges.map(({ to }) => to),
      Array(3).fill(`ui/${name}`),
    );
    const importers = [rouxImporter({ pantries: { ui: ui.path } })];
    const { css } = require('sass').compileString('@use "ui/a";', {
      importers,
      style: 'compressed',
    });
    assert.equal(css, '.b{order:1}.a{gap:3px}');
  }
  await expectWorking('b');
  assert.match((await builtCatalog(ui)).read('a/assets/index.css'), /order: 1[^]*gap: 3px/);
  await ui.run('move', 'b', 'c');
  await expectWorking('c');
});

test('an alias may name a dependency, and no symlink leads one out of the package', async () => {
  const roux = {
    entryPoints: { nunjucks: 't.njk' },
    aliases: { 'govuk/*': 'kit/dist/*', '@all/*': './*' },
  };
  const ui = library(
    roux,
    {
      a: { 't.njk': '{% include "govuk/x.njk" %}' },
      b: { 't.njk': '{% include "@all/out/secret" %}' },
    },
    {
      'package.json': { name: 'ui', dependencies: { kit: '*' }, roux },
      '../node_modules/kit/package.json': { name: 'kit' },
      '../node_modules/kit/dist/x.njk': '{% include "./y.njk" %}',
      '../node_modules/kit/dist/y.njk': 'kit',
      out: link(tree({ 'secret.njk': 'secret' })),
    },
  );
  assert.deepEqual(
    (await ui.render()).map(({ html }) => html),
    ['kit', ''],
  );
  assert.deepEqual(await ui.problems(), ['error unresolved b/t.njk:1']);
});

test('a pantry that does not declare Twig only hears that its Twig is not read', async () => {
  const ui = library(
    {},
    { a: { 'index.js': 'import "./row.twig";', 'row.twig': '{% include "app/x.twig" %}' } },
  );
  assert.deepEqual(await ui.problems(), ['warning unread-file a/row.twig:1']);
});

describe('an invalid declaration is an InvalidPantryError', () => {
  const CASES = {
    'entryPoints.sass': [
      '*.scss',
      '{Name}.scss',
      'index.{sass,scss}',
      '[name].scss',
      '../x.scss',
      '/x.scss',
      'a//b',
    ],
    loadPaths: ['src', ['..'], ['/etc'], ['out'], [1]],
    'aliases.@a/*': ['../*', 'src/*', './src', './out/*', './a/../../*', 1],
    'examples.data': ['../*.json', '/etc/*', '{..,a}/x', 1],
    'templates.twig.setup': ['../x.js', 'out/x.js'],
    'templates.twig.options': [1],
    'preview.postcss': ['yes'],
  };
  for (const [key, values] of Object.entries(CASES)) {
    test(key, async () => {
      const ui = library({}, { a: {} }, { out: link(tree({})) });
      for (const value of values) {
        const roux = key.split('.').reduceRight((inner, name) => ({ [name]: inner }), value);
        write(ui.path, { 'package.json': { name: 'ui', roux } });
        await assert.rejects(
          ui.problems,
          { name: 'InvalidPantryError', key: `roux.${key}` },
          JSON.stringify(value),
        );
      }
    });
  }
});

test('check warns of a misspelt key and of a missing load path', async () => {
  const ui = library(
    {
      loadPaths: ['gone'],
      examples: { fixture: 'x' },
      templates: { twig: { option: {} }, njk: {} },
    },
    { a: {} },
  );
  assert.deepEqual(
    await ui.problems(),
    Array(4).fill('warning unknown-declaration package.json:1'),
  );
});
