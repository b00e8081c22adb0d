const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { rouxImporter } = require('roux/sass');
const { respell } = require('../support/app');
const { govukPantry, GOVUK } = require('../support/govuk');
const { tree, write, link, under, ingredients, installed, ODD_FOLDER } = require('../support/tree');

const app = path.join(
  tree(
    under(`${ODD_FOLDER} #1 50%`, {
      'node_modules/ui': link('../packages/ui'),
      'packages/ui/package.json': { name: 'ui' },
      ...under(
        'packages/ui',
        ingredients({
          button: { 'index.scss': '$c: red !default; .button { color: $c }', '_secret.scss': '' },
          card: {
            'index.scss': '@use "ui/button"; @use "ui/card/parts/edge";',
            'parts/_edge.scss': '.edge { top: 0 }',
          },
          script: { 'index.js': '' },
        }),
      ),
      'vendor/lib/_grid.scss': '.grid { top: 0 }',
      'shadowed/ui/_button.scss': '.local { top: 0 }',
    }),
  ),
  `${ODD_FOLDER} #1 50%`,
);
const IN_SRC = { roux: { pantryRoot: 'src' } };

/** As in a pnpm workspace: the application and `kit` each have a link of their own to `ui`. */
const themed = path.join(
  tree({
    'ui/package.json': { name: 'ui' },
    'ui/_index.scss': '@forward "theme";',
    ...under(
      'ui',
      ingredients({
        theme: { 'index.scss': '$c: red !default; .theme { top: 0 }' },
        b: { 'index.scss': '@use "ui/theme"; .b { color: theme.$c }' },
      }),
    ),
    'kit/package.json': { name: 'kit' },
    'kit/node_modules/ui': link('../../ui'),
    ...under('kit', ingredients({ c: { 'index.scss': '@use "ui/b";' } })),
    'app/node_modules/ui': link('../../ui'),
    'app/node_modules/kit': link('../../kit'),
    'app/_indirect.scss': '@use "ui/b";',
  }),
  'app',
);
const govuk = govukPantry({ ingredientPaths: true });

for (const implementation of ['sass', 'sass-embedded', 'sass-1']) {
  describe(implementation, () => {
    const sass = require(implementation);
    const options = {
      importers: [rouxImporter()],
      logger: sass.Logger.silent,
      style: 'compressed',
    };
    const compile = (source, file = 'main.scss') =>
      sass.compile(path.join(write(app, { [file]: source }), file), {
        ...options,
        loadPaths: [path.join(app, 'vendor')],
      }).css;

    test('every way to load a module', () => {
      for (const source of [
        '@use "ui/button" as b;',
        '@use "~ui/button";',
        '@forward\n  "ui/button"\n  show $c;',
        '@import "ui/button";',
        '@use "sass:meta"; @include meta.load-css("ui/button");',
      ]) {
        assert.equal(compile(source), '.button{color:red}', source);
      }
      assert.equal(compile('@use "ui/button" with ($c: blue);'), '.button{color:blue}');
    });

    test('an ingredient reached two ways appears once; a relative file and a load path still work', () => {
      assert.equal(compile('@use "~ui/button"; @use "ui/card";'), '.button{color:red}.edge{top:0}');
      assert.equal(compile('@use "ui/button";', 'shadowed/main.scss'), '.local{top:0}');
      assert.equal(compile('@use "sass:color"; @use "lib/grid";'), '.grid{top:0}');
    });

    test('a source string resolves from config.from', () => {
      const importers = [rouxImporter({ from: app })];
      assert.equal(
        sass.compileString('@use "ui/button";', { ...options, importers }).css,
        '.button{color:red}',
      );
    });

    test('a missing entry point and a private path fail, with the importer and the hint', () => {
      assert.throws(
        () => compile('@use "ui/script";'),
        /no "sass" entry point\s+Its entry points are javaScript[^]*main\.scss/,
      );
      assert.throws(
        () => compile('@use "ui/button/secret";'),
        /private file of "ui\/button"[^]*main\.scss/,
      );
    });

    describe('a linked pantry is configured once', () => {
      const roux = () => rouxImporter();
      const pkg = () => new sass.NodePackageImporter(themed);
      for (const [first, second, importers] of [
        ['ui', 'ui/b', [roux]],
        ['ui/theme', 'kit/c', [roux]],
        ['ui', 'kit/c', [roux]],
        ['pkg:ui', 'ui/b', [roux, pkg]],
        ['pkg:ui', 'ui/b', [pkg, roux]],
        ['pkg:ui', 'pkg:ui/b', [pkg, roux]],
        ['pkg:ui', 'indirect', [roux, pkg]],
        ['node_modules/ui', 'ui/b', [roux]],
        ['../ui/theme', 'ui/b', [roux]],
      ]) {
        test(`by ${first}, for ${second}, with ${importers.map(({ name }) => name)}`, () => {
          write(themed, { 'main.scss': `@use "${first}" with ($c: blue); @use "${second}";` });
          const { css } = sass.compile(path.join(themed, 'main.scss'), {
            ...options,
            importers: importers.map((make) => make()),
            loadPaths: [path.join(themed, 'node_modules')],
          });
          assert.equal(css, '.theme{top:0}.b{color:blue}');
        });
      }
    });

    test('declared entry points: another name for the main one, and mixins', () => {
      const roux = {
        pantryRoot: 'src',
        entryPoints: { sass: 'main.sass', mixins: '_mixins.scss' },
      };
      const a = { 'main.sass': '.a\n  top: 0', '_mixins.scss': '@mixin flat { left: 0 }' };
      const importers = [rouxImporter({ from: tree(installed('ui', { a }, { roux })) })];
      const source = '@use "ui/a"; @use "ui/a/mixins"; b { @include mixins.flat }';
      assert.equal(sass.compileString(source, { ...options, importers }).css, '.a{top:0}b{left:0}');
    });

    test('pkg: takes ingredient paths, and a map has its say', () => {
      const exports = { './built': { sass: './dist/built.scss' } };
      const from = tree({
        ...installed(
          'ui',
          { a: { 'index.scss': '.a { top: 0 }' }, built: {} },
          { ...IN_SRC, exports },
        ),
        'node_modules/ui/dist/built.scss': '.built { top: 0 }',
      });
      const importers = [rouxImporter({ from }), new sass.NodePackageImporter(from)];
      assert.equal(
        sass.compileString('@use "pkg:ui/a"; @use "ui/built";', { ...options, importers }).css,
        '.a{top:0}.built{top:0}',
      );
    });

    if (implementation === 'sass-1') return;
    test('govuk-frontend by ingredient paths gives the bytes of the untouched package', async () => {
      const uses = (url) =>
        govuk.names.map((name, index) => `@use "${url(name)}" as c${index};`).join('\n');
      const plain = sass.compileString(
        uses((name) => `components/${name}`),
        { logger: options.logger, loadPaths: [GOVUK] },
      ).css;
      const main = path.join(
        write(govuk.app, { 'main.scss': uses((name) => `${govuk.name}/${name}`) }),
        'main.scss',
      );
      const expanded = { ...options, style: 'expanded' };
      assert.ok(plain.length > 100_000);
      assert.equal(sass.compile(main, expanded).css, plain);
      assert.equal((await sass.compileAsync(main, expanded)).css, plain);
    });
  });
}

test('one importer sees the disk change between compilations of one synchronous run', () => {
  const sass = require('sass');
  const styled = (name) => ({ [name]: { 'index.scss': `.${name} { top: 0 }` } });
  const from = tree(installed('ui', styled('a')));
  const options = { importers: [rouxImporter({ from })], style: 'compressed' };
  const compile = (name) => sass.compileString(`@use "ui/${name}";`, options).css;

  assert.equal(compile('a'), '.a{top:0}');
  assert.throws(() => compile('b'), /Can't find stylesheet/);
  write(from, installed('ui', { ...styled('b'), ...styled('c') }, { roux: { pantryRoot: 'src' } }));
  assert.equal(compile('c'), '.c{top:0}');
  assert.equal(compile('b'), '.b{top:0}');
  assert.throws(() => compile('a'), /Can't find stylesheet/);
});

test('a file is loaded once where the disk has a second name for its folder', (t) => {
  const from = tree({
    ...installed('ui', { a: { 'index.scss': '.a { top: 0 }' } }, IN_SRC),
    'main.scss': '@use "ui/a"; @use "relay";',
    '_relay.scss': '@use "node_modules/ui/src/a";',
  });
  respell(from, t);
  const options = { importers: [rouxImporter()], style: 'compressed' };
  assert.equal(require('sass').compile(path.join(from, 'main.scss'), options).css, '.a{top:0}');
});

test('Sass 1.69, which has no pkg:, takes ingredient paths', () => {
  const main = path.join(write(app, { 'old.scss': '@use "ui/card";' }), 'old.scss');
  const options = { importers: [rouxImporter()], style: 'compressed' };
  assert.equal(require('sass-1.69').compile(main, options).css, '.button{color:red}.edge{top:0}');
});
