// The cases that `roux/sass` has to pass with every Sass that has `pkg:` URLs.

const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { rouxImporter } = require('roux/sass');
const {
  tree,
  write,
  link,
  under,
  ingredients,
  installed,
  ODD_FOLDER,
} = require('../../support/tree');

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

/** As in a pnpm workspace: the application and `kit` each have their own symlink to `ui`. */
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

function describeSass(implementation) {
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

    test('@use, @forward, @import and load-css resolve ingredient paths', () => {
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

    test('an ingredient that is loaded twice appears once; a relative file and a load path still work', () => {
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
        test(`configured as ${first}, used by ${second}, with ${importers.map(({ name }) => name)}`, () => {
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

    test('declared entry points resolve: a renamed sass and an added mixins', () => {
      const roux = {
        pantryRoot: 'src',
        entryPoints: { sass: 'main.sass', mixins: '_mixins.scss' },
      };
      const a = { 'main.sass': '.a\n  top: 0', '_mixins.scss': '@mixin flat { left: 0 }' };
      const importers = [rouxImporter({ from: tree(installed('ui', { a }, { roux })) })];
      const source = '@use "ui/a"; @use "ui/a/mixins"; b { @include mixins.flat }';
      assert.equal(sass.compileString(source, { ...options, importers }).css, '.a{top:0}b{left:0}');
    });

    test('pkg: resolves ingredient paths, and exports applies', () => {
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
  });
}

module.exports = { describeSass, app };
