// The cases that every bundler has to pass.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const amd = require('rollup-plugin-amd');
const { initializeSync } = require('roux');
const { planExports } = require('../../../dist/analysis/exports-map');
const { eventually, fixtureApp, mockNativeRealpath } = require('../../support/app');
const { bundlers, readBundle, runBundle, saveWatched } = require('../../support/bundlers');
const { snippetsOf } = require('../../support/docs');
const { tree, write, link, under, ingredients, installed } = require('../../support/tree');

const exporting = (value) => ({ 'index.js': `export default ${value};` });
const IN_SRC = { roux: { pantryRoot: 'src' } };
const importing = (specifier) => `import value from '${specifier}'; globalThis.result = value;`;

/** An application with `ui` linked in from beside it. */
function linkedApp(main, files = {}) {
  const root = tree({
    'ui/package.json': { name: 'ui', exports: {}, roux: { pantryRoot: 'src' } },
    ...under(
      'ui/src',
      ingredients({
        button: {
          ...exporting("{ name: 'button' }"),
          'secret.js': '',
          'model.js': "export default 'model';",
        },
        card: { 'index.js': "export { default } from 'ui/button';" },
        plain: { 'index.scss': '.plain { color: red }' },
      }),
    ),
    ...under('app', { 'node_modules/ui': link('../../ui'), 'main.js': main, ...files }),
  });
  return { app: path.join(root, 'app'), src: path.join(root, 'ui/src') };
}

const twoCopies = () =>
  tree({
    'main.js': "import a from 'ui/x'; import b from 'kit/y'; globalThis.result = a + b;",
    ...installed('ui', { x: exporting("'new'") }, { roux: { pantryRoot: 'src' } }),
    ...installed('kit', { y: { 'index.js': "export { default } from 'ui/x';" } }),
    ...under(
      'node_modules/kit',
      installed('ui', { x: exporting("'old'") }, { roux: { pantryRoot: 'lib' } }),
    ),
  });

const ENTRY_POINTS = { javaScript: ['index.ts', 'index.js'], utils: 'utils.ts' };
const DECLARED = {
  a: { 'index.js': 'throw 1;', 'index.ts': "export { default } from 'ui/b';" },
  b: { ...exporting("'TypeScript'"), 'utils.ts': "export default ' utils';" },
};

function writeExports(folder) {
  const manifest = JSON.parse(fs.readFileSync(path.join(folder, 'package.json')));
  const pantry = initializeSync({ name: manifest.name, path: folder });
  const { map } = planExports(pantry, { folder, manifest });
  write(folder, { 'package.json': { ...manifest, exports: map } });
}

function describeBuilds(name) {
  const { build } = bundlers[name];
  describe(name, () => {
    test('a linked pantry imports itself, and is loaded once', async () => {
      const { app } = linkedApp(
        "import a from 'ui/button'; import b from 'ui/card'; globalThis.result = a === b && a.name;",
      );
      await build(app);
      assert.equal(runBundle(app), 'button');
    });

    test('each importer gets its own copy of a pantry', async () => {
      const app = twoCopies();
      await build(app);
      assert.equal(runBundle(app), 'newold');
    });

    test('?entry picks another entry point', async () => {
      const { app } = linkedApp(importing('ui/button?entry=model'));
      await build(app);
      assert.equal(runBundle(app), 'model');
    });

    test('a missing entry point and a private path fail, with the importer and the hint', async () => {
      await assert.rejects(
        build(linkedApp(importing('ui/plain')).app),
        /no "javaScript" entry point[\s│]+Its entry points are sass[^]*Imported from .*main\.js/,
      );
      await assert.rejects(
        build(linkedApp(importing('ui/button/secret.js')).app),
        /private file of "ui\/button"[^]*Imported from .*main\.js/,
      );
    });

    test(
      'builds a project whose path contains "#"',
      { skip: name.startsWith('vite') },
      async () => {
        const card = {
          'index.js': "export { default } from 'ui/card/part';",
          'part.js': 'export default 7;',
        };
        const files = { 'main.js': importing('ui/card'), ...installed('ui', { card }, IN_SRC) };
        const app = path.join(tree(under('c# 1', files)), 'c# 1');
        await build(app);
        assert.equal(runBundle(app), 7);
      },
    );

    test("the pantry's sideEffects and browser fields apply", async () => {
      const byName = {
        unused: { 'index.js': "globalThis.ran = 'unused'; export default 1;" },
        split: { ...exporting("'node'"), 'browser.js': "export default 'browser';" },
        off: { 'index.js': "module.exports = { name: 'node' };" },
      };
      const browser = {
        './src/split/index.js': './src/split/browser.js',
        './src/off/index.js': false,
      };
      const app = tree({
        'main.js': `import unused from 'ui/unused'; import split from 'ui/split'; import * as off from 'ui/off';
          globalThis.result = [split, globalThis.ran, Object(off).name].join();`,
        ...installed('ui', byName, { ...IN_SRC, sideEffects: false, browser }),
      });
      await build(app);
      assert.equal(runBundle(app), 'browser,,');
    });

    test("with links preserved, a linked pantry finds the application's packages", async () => {
      const { app, src } = linkedApp(importing('ui/needy'), {
        'node_modules/peer/package.json': {},
        'node_modules/peer/index.js': "export default 'peer';",
        ...installed('kit', { x: exporting("' kit'") }, IN_SRC),
      });
      const needy = "import a from 'peer'; import b from 'kit/x'; export default a + b;";
      write(src, ingredients({ needy: { 'index.js': needy } }));
      await build(app, { preserveSymlinks: true });
      assert.equal(runBundle(app), 'peer kit');
    });

    test('a compiled script in exports is used, with or without a source file', async () => {
      const exports = {
        './a': './dist/a.js',
        './b': { default: './dist/b.js' },
        './b/index.js': './src/b/index.js',
        './b/open': './src/b/open.js',
      };
      const b = { ...exporting("'source'"), 'open.js': "export default 'open';" };
      const app = tree({
        'main.js': `import a from 'ui/a'; import b from 'ui/b'; import c from 'ui/b/open';
          globalThis.result = [a, b, c].join();`,
        ...installed('ui', { a: {}, b }, { ...IN_SRC, exports }),
        'node_modules/ui/dist/a.js': "export default 'a';",
        'node_modules/ui/dist/b.js': "export default 'b';",
      });
      await build(app);
      assert.equal(runBundle(app), 'a,b,open');
    });

    test("a condition that the pantry's author added to exports applies", async () => {
      const source = './src/a/index.js';
      const exports = { './a': { import: './dist/a.js', default: source }, './a/index.js': source };
      const app = tree({
        'main.js': importing('ui/a'),
        ...installed('ui', { a: exporting("'source'") }, { ...IN_SRC, exports }),
        'node_modules/ui/dist/a.js': "export default 'compiled';",
      });
      await build(app);
      assert.equal(runBundle(app), 'compiled');
    });

    test('declared entry points give the same bundle with the plugin, with exports, and with both', async () => {
      const app = tree({
        'main.js': "import a from 'ui/a'; import b from 'ui/b/utils'; globalThis.result = a + b;",
        ...installed('ui', DECLARED, { roux: { pantryRoot: 'src', entryPoints: ENTRY_POINTS } }),
      });
      const bundle = (options) => build(app, options).then(() => readBundle(app));
      const withPlugin = await bundle();
      assert.equal(runBundle(app), 'TypeScript utils');
      writeExports(path.join(app, 'node_modules/ui'));
      assert.equal(await bundle(), withPlugin);
      assert.equal(await bundle({ withoutRoux: true }), withPlugin);
    });

    test('a file is bundled once when realpath returns another path for its folder', async (t) => {
      const app = tree({
        'main.js': `import a from 'ui/a'; import same from './node_modules/ui/src/a/index.js';
          globalThis.result = a === same;`,
        ...installed('ui', { a: exporting('{}') }, IN_SRC),
      });
      mockNativeRealpath(app, t);
      await build(app);
      assert.equal(runBundle(app), true);
    });

    if (/rollup|vite/.test(name)) {
      test('dedupe leaves one copy of a pantry', async () => {
        const app = twoCopies();
        await build(app, { dedupe: ['ui'] });
        assert.equal(runBundle(app), 'newnew');
      });
    }

    test('AMD builds as the docs describe', async () => {
      const app = fixtureApp({
        ...snippetsOf('docs/adapters.md'),
        'main.js':
          "import disclosure from '@acme/ui/disclosure'; globalThis.result = disclosure.length;",
      });
      const plugins = [name === 'esbuild' ? require(path.join(app, 'esbuild-amd.js')) : amd()];
      await build(app, { plugins });
      assert.equal(runBundle(app), 1);
    });

    test('externals apply', async () => {
      const { app } = linkedApp("import { name } from 'ui/button'; globalThis.result = name;");
      await build(app, { external: ['ui/button'] });
      assert.equal(
        runBundle(app, { require: (specifier) => ({ name: `external ${specifier}` }) }),
        'external ui/button',
      );
    });

    if (name !== 'rollup') {
      test('CSS takes ingredient paths in @import and url()', async () => {
        const a = {
          'index.js': 'throw 1;',
          'a.css': '.imported { top: 0 }',
          'assets/x.svg': '<svg id="linked"/>',
        };
        const app = tree({
          'main.js': "import './main.css';",
          'main.css': '@import "ui/a/a.css"; b { background: url(ui/a/assets/x.svg#part) }',
          ...installed(
            'ui',
            { a },
            { roux: { pantryRoot: 'src', entryPoints: { sass: 'a.css' } } },
          ),
        });
        await build(app, { rules: [{ test: /\.css$/, loader: require.resolve('css-loader') }] });
        const built = fs
          .readdirSync(path.join(app, 'dist'))
          .map((file) => fs.readFileSync(path.join(app, 'dist', file)));
        for (const text of ['.imported', 'linked']) assert.ok(built.join().includes(text), text);
      });

      test('aliases apply, to and from ingredient paths', async () => {
        const main =
          "import a from 'kit/button'; import b from 'ui/card'; globalThis.result = a.name + b;";
        const { app } = linkedApp(main, { 'stub.js': "export default ' stub';" });
        await build(app, { alias: { 'ui/card': path.join(app, 'stub.js'), kit: 'ui' } });
        assert.equal(runBundle(app), 'button stub');
      });
    }
  });
}

/** These tests mostly wait, so they run at the same time. */
function describeWatchMode(names) {
  describe(
    'watch mode sees a new ingredient, a new entry point and an edit',
    { concurrency: true },
    () => {
      for (const name of names) {
        test(name, async (t) => {
          const { app, src } = linkedApp(importing('ui/forms/late'));
          const errors = [];
          t.after(await bundlers[name].watch(app, (error) => errors.push(error)));
          const shows = (value) => () =>
            !errors.at(-1) &&
            fs.existsSync(path.join(app, 'dist/main.js')) &&
            readBundle(app).includes(value);
          const save = (files, isBuilt) => saveWatched(name, src, files, isBuilt);

          await eventually(() => errors.length > 0);
          await save(ingredients({ 'forms/late': {} }), () =>
            /no "javaScript" entry point/.test(errors.at(-1)?.message ?? errors.at(-1)?.text),
          );
          await save(under('forms/late', exporting("'first'")), shows('first'));
          await save(under('forms/late', exporting("'second'")), shows('second'));
          assert.equal(runBundle(app), 'second');
        });
      }
    },
  );
}

module.exports = { describeBuilds, describeWatchMode, linkedApp, importing };
