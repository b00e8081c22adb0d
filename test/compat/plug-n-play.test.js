const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { runBundle, CURRENT_BUNDLERS } = require('../support/bundlers');
const { pack, installedApp } = require('../support/installers');
const { tree, under, ingredients, ROOT } = require('../support/tree');

const packed = (name, byName, fields) =>
  pack(
    tree({
      'package.json': { name, version: '1.0.0', roux: { pantryRoot: 'src' }, ...fields },
      ...under('src', ingredients(byName)),
    }),
  );

// `kit` has a peer, so Yarn gives it a virtual path. Both stay in their zip files.
const { app, node } = installedApp(
  'yarn',
  {
    ui: packed('ui', {
      a: { 'index.js': "exports.name = 'a';", 'index.scss': '.a { top: 0 }', 'index.hbs': 'a' },
    }),
    kit: packed(
      'kit',
      {
        b: {
          'index.js': "exports.name = require('ui/a').name + require('kit/b/part');",
          'part.js': "module.exports = 'b';",
          'index.scss': '@use "ui/a"; .b { top: 0 }',
          'index.hbs': '{{> ui/a}}b',
        },
      },
      { peerDependencies: { ui: '*' } },
    ),
  },
  {
    'main.js': "import { name } from 'kit/b'; globalThis.result = name;",
    'main.scss': '@use "ui/a"; @use "kit/b";',
    'run.mjs': "import { name } from 'kit/b'; console.log(name);",
  },
);

/** Calls `main` under Plug'n'Play, with a `require` that finds roux and the tools. */
function inApp(main, input) {
  const load = `require('node:module').createRequire(${JSON.stringify(path.join(ROOT, 'test/x.js'))})`;
  const call = `(${main})(${load}, ${JSON.stringify(input)})`;
  return JSON.parse(
    node('-e', `${call}.then((result) => console.log(JSON.stringify(result ?? null)))`),
  );
}

test("the SDK, Sass and Handlebars work under Plug'n'Play", () => {
  const results = inApp(async (require) => {
    const roux = require('roux');
    const Handlebars = require('handlebars');
    const script = await roux.resolveRequest('kit/b', 'javaScript', { from: 'main.js' });
    require('roux/handlebars').registerPartials(Handlebars, '{{> kit/b}}');
    const importers = [require('roux/sass').rouxImporter()];
    return [
      Object.keys((await roux.resolve('ui')).ingredients).join(),
      roux.resolveSync('ui', 'a', { from: script }).name,
      await roux.resolve('absent').catch((error) => error.code),
      Handlebars.compile('{{> kit/b}}')(),
      require('sass').compile('main.scss', { importers, style: 'compressed' }).css,
    ];
  });
  assert.deepEqual(results, ['a', 'a', 'ROUX_PANTRY_NOT_FOUND', 'ab', '.a{top:0}.b{top:0}']);
});

test("roux/register works under Plug'n'Play", () => {
  assert.equal(node('--import', require.resolve('roux/register'), 'run.mjs'), 'ab\n');
});

for (const name of CURRENT_BUNDLERS) {
  test(`${name} builds under Plug'n'Play`, () => {
    fs.rmSync(path.join(app, 'dist'), { recursive: true, force: true });
    inApp(
      async (require, tool) =>
        void (await require('./support/bundlers').bundlers[tool].build(process.cwd())),
      name,
    );
    assert.equal(runBundle(app), 'ab');
  });
}
