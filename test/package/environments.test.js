// roux under Jest, inside a bundle, from an ES module and in a plain script.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const esbuild = require('esbuild');
const { tool } = require('../support/installers');
const { output, run } = require('../support/run');
const { tree, tempFolder, link, installed, ROOT } = require('../support/tree');

const appWith = (files) =>
  tree({
    'package.json': { name: 'app' },
    'node_modules/roux': link(ROOT),
    'node_modules/handlebars': link(tool('handlebars')),
    ...installed(
      'ui',
      {
        a: {
          'ingredient.md': Buffer.from('# Café\n\nIn Windows-1252.', 'latin1'),
          'index.hbs': '{{shout "a"}}',
          'index.js': 'import "ui/b";',
          'index.scss': 'a { top: 0 }',
          'assets/x.svg': '<svg/>',
        },
        b: { 'index.js': '', 'helpers.js': 'export const shout = (text) => `${text}!`;' },
      },
      { files: ['a', 'b'], roux: { helpers: 'b/helpers.js', unknown: true } },
    ),
    ...files,
  });

/** Runs in the application. It calls the SDK and every subpath that can be bundled. */
async function useRoux() {
  const assert = require('node:assert/strict');
  const roux = require('roux');
  const pantry = await roux.initialize({ name: 'ui', path: 'node_modules/ui' });
  assert.equal(await roux.resolve('ui', { pantries: { ui: pantry } }), pantry);
  await new Promise((done) => roux.resolve('ui', 'a', 'sass', done));
  await assert.rejects(async () => roux.resolve('ui', 'c'), {
    name: 'IngredientDoesNotExistError',
  });

  const problems = await require('roux/check').check(pantry);
  assert.equal(problems.map(({ rule }) => rule).join(), 'unknown-declaration');
  assert.equal((await require('roux/graph').buildGraph(pantry)).edges.length, 1);
  assert.equal((await require('roux/docs').readDocs(pantry.ingredients.a)).title, 'Café');
  assert.equal((await require('roux/docs').createSearch(pantry)).search('café').length, 1);
  assert.equal((await require('roux/assets').copyAssets(pantry, 'public')).length, 1);

  const handlebars = require('handlebars').create();
  require('roux/handlebars').registerPartials(handlebars, '{{> ui/a}}');
  assert.equal(handlebars.compile('{{> ui/a}}')({}), 'a!');
  const { rouxImporter } = require('roux/sass');
  const plugins = [
    require('roux/vite'),
    require('roux/rollup'),
    require('roux/esbuild'),
    require('roux/webpack'),
  ];
  assert.ok(rouxImporter() && plugins.every(({ rouxPlugin }) => rouxPlugin()));
}

const USE_ROUX = `(${useRoux})()`;

test('under Jest, with fake timers and with jsdom', () => {
  const testFile = (environment, setUp, pantry = 'ui') => `/** @jest-environment ${environment} */
    ${setUp}
    test('the SDK and the subpaths', () => ${USE_ROUX});
    test('the catalog', async () => {
      const options = { name: '${pantry}', path: 'node_modules/${pantry}', out: ${JSON.stringify(tempFolder())} };
      expect((await require('roux/preview').buildCatalog(options)).length).toBeGreaterThan(5);
    });`;
  const cwd = appWith({
    'late.test.js': testFile('node', 'require("roux"); jest.useFakeTimers();'),
    'early.test.js': testFile('node', 'jest.useFakeTimers();'),
    // esbuild refuses to load under jsdom, so this pantry has no script.
    ...installed('kit', { a: { 'index.hbs': 'a', 'index.scss': 'a { top: 0 }' } }),
    'jsdom.test.js': testFile(tool('jest-environment-jsdom'), '', 'kit'),
  });
  const flags = ['--json', '--no-watchman', '--transform={}', '--runInBand', '--testTimeout=60000'];
  const jest = [tool('jest/bin/jest.js'), ...flags, `--cacheDirectory=${tempFolder()}`];
  assert.equal(JSON.parse(output(process.execPath, jest, { cwd })).numPassedTests, 6);
});

test('in a minified bundle, where roux/preview asks to be marked as external', () => {
  const cwd = appWith({
    'main.js': `${USE_ROUX}
      .then(() => require('roux/preview').buildCatalog({ name: 'ui', path: 'node_modules/ui', out: 'site' }))
      .catch((error) => console.log(error.message));`,
  });
  esbuild.buildSync({
    absWorkingDir: cwd,
    entryPoints: ['main.js'],
    outfile: 'bundle.js',
    bundle: true,
    minify: true,
    platform: 'node',
    external: ['esbuild', 'sass', 'sass-embedded', 'vite'],
    logLevel: 'error',
  });
  assert.match(output(process.execPath, ['bundle.js'], { cwd }), /^roux\/preview .* external/);
});

test('from an ES module, with a file URL for `from`', () => {
  const app = appWith({
    'packages/é x/main.mjs': `import { resolve, resolveRequest } from 'roux';
      for (const from of [import.meta.url, new URL('.', import.meta.url)]) {
        console.log(await resolveRequest('ui/a', 'sass', { from }));
      }
      console.log(await resolve('ui', 'a').catch((error) => error.hint));`,
  });
  const [first, second, hint] = output(process.execPath, ['main.mjs'], {
    cwd: path.join(app, 'packages/é x'),
  }).split('\n');
  assert.deepEqual([first, second], Array(2).fill(path.join(app, 'node_modules/ui/a/index.scss')));
  assert.match(hint, /workspace, pass the importing file as `from`/);
});

test('an unhandled rejection ends the process, as with a native promise', () => {
  const cwd = appWith({});
  for (const call of [
    "require('roux/preview').buildCatalog({ name: 'ui', path: 'gone', out: 'site' })",
    "require('roux/assets').copyAssets(['gone'], 'public')",
  ]) {
    const runWith = (ending) => run(process.execPath, ['-e', call + ending], { cwd });
    const { status, stderr } = runWith('.tap(console.log).then(console.log)');
    assert.equal(status, 1);
    assert.match(stderr, /gone does not exist/);
    assert.equal(runWith('.catch(() => {})').status, 0);
  }
});

test('Ctrl+C stops a build in a script that has signal-exit loaded', () => {
  const cwd = appWith({});
  const script = `require(${JSON.stringify(tool('signal-exit'))}).onExit(() => console.log('theirs'));
    require('roux/preview').buildCatalog({ name: 'ui', path: 'node_modules/ui', out: 'site' });
    process.kill(process.pid, 'SIGINT');`;
  const { signal, stdout } = run(process.execPath, ['-e', script], { cwd });
  assert.deepEqual([signal, stdout], ['SIGINT', 'theirs\n']);
  assert.ok(!fs.existsSync(path.join(cwd, 'site')));
});
