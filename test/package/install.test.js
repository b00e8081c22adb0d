// The packed tarball, installed in a new application.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { before, test } = require('node:test');
const { appWith, node, packRoux } = require('../support/package');
const { run, output } = require('../support/run');
const { write, ROOT } = require('../support/tree');

let app;

before(() => {
  app = appWith([packRoux()]);
});

test("from a tarball, it runs the README's example and the command", () => {
  assert.match(node(app, 'example.js'), /card.index\.hbs/);
  assert.match(
    output('npx', ['--no', '--', 'roux', 'list', '--pantry', 'node_modules/@acme/ui'], {
      cwd: app,
    }),
    /@acme\/ui\/button/,
  );
});

test('with its dependencies, it takes under 26 MB of disk, and ships the licences of what it bundles', () => {
  const modules = path.join(app, 'node_modules');
  const blocks = fs
    .readdirSync(modules, { recursive: true })
    .reduce((sum, name) => sum + fs.lstatSync(path.join(modules, name)).blocks, 0);
  assert.ok(blocks * 512 < 26e6, `${blocks * 512} bytes`);
  const licences = fs.readFileSync(`${modules}/roux/dist/THIRD-PARTY-LICENSES.txt`, 'utf8');
  assert.match(licences, /^highlight\.js[^]*BSD 3-Clause/m);
  assert.match(licences, /^entities \d/m);
});

test('its source maps lead to the TypeScript source, which they contain', () => {
  const script =
    "try { require('roux').resolveSync('gone') } catch (error) { console.log(error.stack) }";
  assert.match(node(app, '--enable-source-maps', '-e', script), /roux.src.core.*\.ts:\d+/);

  const file = path.join(app, 'node_modules/roux/dist/cli/main.js.map');
  const { sourcesContent } = JSON.parse(fs.readFileSync(file, 'utf8'));
  assert.deepEqual(sourcesContent, [fs.readFileSync(path.join(ROOT, 'src/cli/main.ts'), 'utf8')]);
});

test('every library that it loads is installed with it', () => {
  const dist = path.join(app, 'node_modules/roux/dist');
  const { peerDependencies } = require('../../package.json');
  const specifiers = fs
    .readdirSync(dist, { recursive: true })
    .filter((name) => name.endsWith('.js'))
    .flatMap((name) => [
      ...fs
        .readFileSync(path.join(dist, name), 'utf8')
        .matchAll(/\brequire\(["']([\w@].*?)["']\)/g),
    ])
    .map(([, specifier]) => specifier)
    .filter((specifier) => !(specifier in peerDependencies) && specifier !== 'pnpapi');
  assert.ok(specifiers.includes('bluebird'));
  for (const specifier of new Set(specifiers)) require.resolve(specifier, { paths: [dist] });
});

test('without its optional peers, it renders templates, and says what to install for styles and scripts', () => {
  const build = () =>
    run('npx', ['--no', '--', 'roux', 'build', '--pantry', 'kit', '--out', 'site'], { cwd: app });
  write(app, {
    'kit/a/ingredient.md': '',
    'kit/a/index.hbs': '{{n}}',
    'kit/a/model.js': 'exports.n = 1;',
  });
  assert.equal(build().status, 0);
  write(app, { 'kit/a/index.scss': '', 'kit/b/ingredient.md': '', 'kit/b/index.js': '' });
  assert.match(
    build().stderr,
    /kit\/a: .*npm install --save-dev sass\nkit\/b: .*npm install --save-dev esbuild/,
  );
});

test('its types depend on the arguments, and need no extra @types package', () => {
  const source = fs.readFileSync(path.join(__dirname, 'types.mts'), 'utf8');
  write(app, { 'esm.mts': source, 'commonjs.cts': source });
  const flags = ['--noEmit', '--strict', '--module', 'node20', '--target', 'es2022'];
  assert.equal(
    node(app, require.resolve('typescript/bin/tsc'), ...flags, 'esm.mts', 'commonjs.cts'),
    '',
  );
});
