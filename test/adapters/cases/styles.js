// The Sass cases that a preview and every bundler that compiles Sass have to pass.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { globSync } = require('glob');
const { rouxImporter } = require('roux/sass');
const sass = require('sass-embedded');
const { bundlers, runBundle } = require('../../support/bundlers');
const { roux } = require('../../support/cli');
const { tree, write, link, under, ingredients, installed, ROOT } = require('../../support/tree');

const pkg = (app) => new sass.NodePackageImporter(app);

const inVite = (name) => (app, options) =>
  bundlers[name].build(app, { ...options, scss: { importers: [pkg(app)] } });

const withLoader =
  (name, importersFor = () => []) =>
  (app, options) => {
    const sassOptions = { importers: importersFor(app) };
    const loader = {
      loader: require.resolve('sass-loader'),
      options: { implementation: sass, sassOptions },
    };
    return bundlers[name].build(app, {
      ...options,
      rules: [{ test: /\.scss$/, type: 'asset/source', ...loader }],
    });
  };

const ENTRY_POINTS = { sass: 'main.scss', mixins: '_mixins.scss' };

function linkedApp(source, exports) {
  const root = tree({
    'ui/package.json': {
      name: 'ui',
      exports,
      roux: { pantryRoot: 'src', entryPoints: ENTRY_POINTS },
    },
    'ui/parts/_index.scss': '.part { top: 0 }',
    'ui/_index.scss': '@forward "src/theme/main";',
    ...under(
      'ui/src',
      ingredients({
        theme: {
          'main.scss': '$c: red !default; .theme { top: 0 }',
          '_mixins.scss': '@mixin flat { left: 0 }',
          '_secret.scss': '',
        },
        b: { 'main.scss': '@use "ui/theme"; .b { color: theme.$c }' },
        needy: { 'main.scss': '@use "kit/c";' },
      }),
    ),
    ...under('app', {
      'node_modules/ui': link('../../ui'),
      ...installed(
        'kit',
        { c: { 'index.scss': '.c { top: 0 }' } },
        { roux: { pantryRoot: 'lib' } },
      ),
      'main.js': "import css from './main.scss?inline'; globalThis.result = css;",
      'main.scss': source,
    }),
  });
  return path.join(root, 'app');
}

const cssOf = (app) => runBundle(app).replace(/\s|;/g, '');

const BLUE = '.theme{top:0}.b{color:#010203}';
const configuring = (first, second = 'ui/b') =>
  `@use "${first}" with ($c: #010203); @use "${second}";`;
const CASES = [
  [configuring('ui/theme'), BLUE],
  [configuring('ui'), BLUE],
  [configuring('ui'), BLUE, { preserveSymlinks: true }],
  [configuring('pkg:ui'), BLUE],
  [configuring('pkg:ui/theme', 'pkg:ui/b'), BLUE],
  [configuring('ui'), BLUE, { exports: { '.': { sass: './_index.scss' } } }],
  ['@use "ui/theme/mixins"; a { @include mixins.flat }', 'a{left:0}'],
  ['@use "pkg:ui/parts";', '.part{top:0}'],
  ['@use "alias/b";', '.theme{top:0}.b{color:red}', { alias: { alias: 'ui' } }],
  ['@use "ui/needy";', '.c{top:0}', { preserveSymlinks: true }],
];

function describeStyles(name) {
  const build = name.startsWith('vite') ? inVite(name) : withLoader(name);
  describe(`Sass in ${name}`, () => {
    for (const [source, expected, options = {}] of CASES) {
      test(`${source} ${JSON.stringify(options)}`, async () => {
        const app = linkedApp(source, options.exports);
        await build(app, options);
        assert.equal(cssOf(app), expected);
      });
    }

    test('a private path fails, with the cause', async () => {
      await assert.rejects(
        build(linkedApp('@use "ui/theme/secret";'), {}),
        /private file of "ui\/theme"/,
      );
    });

    if (name === 'webpack') {
      test("roux's Sass importer works together with the plugin", async () => {
        const app = linkedApp(configuring('pkg:ui'));
        await withLoader('webpack', () => [rouxImporter(), pkg(app)])(app);
        assert.equal(cssOf(app), BLUE);
      });
    }
  });
}

function testPreview(implementation) {
  test(`a preview configures a linked pantry once, with ${implementation}`, () => {
    const app = write(linkedApp(''), {
      'package.json': { name: 'app' },
      'node_modules/sass': link(path.join(ROOT, 'node_modules', implementation)),
      ...ingredients({
        x: { 'index.hbs': '', 'index.scss': configuring('ui') },
        y: { 'index.hbs': '', 'index.scss': configuring('pkg:ui') },
      }),
    });
    assert.equal(roux(app, 'build', '--out', '../site').status, 0);
    const sheets = globSync('../site/{x,y}/**/*.css', { cwd: app, absolute: true });
    const rules = sheets.map((file) => fs.readFileSync(file, 'utf8').replace(/\s|;|\/\*.*/g, ''));
    assert.deepEqual(rules, [BLUE, BLUE]);
  });
}

module.exports = { describeStyles, testPreview };
