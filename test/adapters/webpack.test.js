const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { bundlers, runBundle } = require('../support/bundlers');
const { tree, under, installed } = require('../support/tree');

test('webpack: Sass never gets index.js, and the rest of a query is kept', async () => {
  const app = tree({
    ...installed(
      'ui',
      { button: { 'index.js': 'throw 1;', 'index.scss': '.button { color: red }' } },
      { roux: { pantryRoot: 'src' } },
    ),
    'main.js':
      "import a from './main.scss'; import b from 'ui/button?entry=sass&inline'; globalThis.result = [a, b].join('|');",
    'main.scss': '@use "ui/button";',
  });
  const rules = [
    { test: /main\.scss$/, type: 'asset/source', loader: require.resolve('sass-loader') },
    { test: /\.scss$/, resourceQuery: /^\?inline$/, type: 'asset/source' },
  ];
  await bundlers.webpack.build(app, { rules });
  assert.equal(runBundle(app), '.button {\n  color: red;\n}|.button { color: red }');
});

test('webpack: an alias redirects Sass', async () => {
  const app = tree({
    ...installed(
      'ui',
      { old: { 'index.scss': '.old { top: 0 }' }, new: { 'index.scss': '.new { top: 0 }' } },
      { roux: { pantryRoot: 'src' } },
    ),
    'main.js': "import css from './main.scss'; globalThis.result = css;",
    'main.scss': '@use "ui/old";',
  });
  const rules = [{ test: /\.scss$/, type: 'asset/source', loader: require.resolve('sass-loader') }];
  await bundlers.webpack.build(app, { rules, alias: { 'ui/old': 'ui/new' } });
  assert.match(runBundle(app), /^\.new /);
});

const TEMPLATES = {
  badge: { 'index.hbs': '<b>{{text}}</b>', 'index.js': 'module.exports = () => "script";' },
  card: { 'index.hbs': '{{> ui/badge}}{{> ui/card/parts/foot}}', 'parts/foot.hbs': '<hr>' },
  script: { 'index.js': 'module.exports = () => "script";' },
};

for (const name of ['webpack', 'rspack']) {
  describe(`handlebars-loader in ${name}`, () => {
    async function render(page, manifest, options = {}) {
      const files = {
        ...installed('ui', TEMPLATES, manifest),
        ...installed(
          '@acme/kit',
          { x: { 'x.hbs': 'declared' } },
          { roux: { entryPoints: { handlebars: 'x.hbs' } } },
        ),
        'main.js': "globalThis.result = require('./page.hbs')({ text: 'New' });",
        'page.hbs': page,
        'local/note.hbs': 'note',
      };
      const app = path.join(tree(under('app', files)), 'app');
      const rules = [{ test: /\.hbs$/, loader: require.resolve('handlebars-loader'), options }];
      await bundlers[name].build(app, { rules });
      return runBundle(app);
    }

    test("includes public and private templates, and the application's partials", async () => {
      const page = '{{> ui/card}}{{> local/note}}';
      assert.equal(await render(page, { roux: { pantryRoot: 'src' } }), '<b>New</b><hr>note');
      assert.equal(await render('{{> ui/card}}', {}, { rootRelative: '' }), '<b>New</b><hr>');
    });

    test('works with a scoped pantry, a declared template and the extensions option', async () => {
      for (const extensions of [undefined, '.html,.hbs', ['.hbs', '']]) {
        const html = await render(
          '{{> @acme/kit/x}} {{> ui/card}}{{> local/note}}',
          {},
          { extensions },
        );
        assert.equal(html, 'declared <b>New</b><hr>note');
      }
    });

    if (name === 'webpack') {
      test('a helper that is an ingredient gets its script', async () => {
        assert.equal(await render('{{[$ui/script]}}', { roux: { pantryRoot: 'src' } }), 'script');
      });
    }

    test('rejects a private partial, and never runs a script as one', async () => {
      await assert.rejects(render('{{> ui/card/parts/foot}}', {}), /private file of "ui\/card"/);
      await assert.rejects(
        render('{{> ui/script}}', {}, { rootRelative: '' }),
        /no "handlebars" entry point/,
      );
    });
  });
}

for (const name of ['webpack', 'rspack']) {
  describe(`in ${name}, the application can override an ingredient`, () => {
    const exporting = (text) => `module.exports = '${text}';`;
    const byName = { a: { 'index.js': exporting('a') }, b: { 'index.js': exporting('b') } };
    const alias = (app) => ({ alias: { 'ui/a': `${app}/mine/ui/a.js` } });
    for (const [title, optionsFor, expected = 'mine b'] of [
      [
        "with a rule's alias",
        (app) => ({ rules: [{ oneOf: [{ test: /main/, resolve: alias(app) }] }] }),
      ],
      [
        'but not with the alias of a rule for other files',
        (app) => ({ rules: [{ exclude: app, resolve: alias(app) }] }),
        'a b',
      ],
      [
        'with resolve.modules',
        (app) => ({ resolve: { modules: [`${app}/mine`, 'node_modules'] } }),
      ],
      [
        'with tsconfig.json',
        (app) => ({
          resolve: { [name === 'rspack' ? 'tsConfig' : 'tsconfig']: `${app}/paths.json` },
        }),
      ],
    ]) {
      test(title, async () => {
        const app = tree({
          ...installed('ui', byName, { roux: { pantryRoot: 'src' } }),
          'node_modules/ui/b.js': exporting('not the ingredient'),
          'mine/ui/a.js': exporting('mine'),
          'paths.json': { compilerOptions: { paths: { 'ui/a': ['./mine/ui/a.js'] } } },
          'main.js': "globalThis.result = `${require('ui/a')} ${require('ui/b')}`;",
        });
        await bundlers[name].build(app, optionsFor(app));
        assert.equal(runBundle(app), expected);
      });
    }
  });
}
