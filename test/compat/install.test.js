// Packs roux and installs it as a user would, with its dependencies from the registry.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { before, test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { devDependencies } = require('../../package.json');
const { fencesOf, snippetsOf } = require('../support/docs');
const { commitAll } = require('../support/git');
const { fixture } = require('../support/pantry');
const { run, output } = require('../support/run');
const { tree, tempFolder, write, ROOT } = require('../support/tree');

const npm = (cwd, ...args) =>
  output('npm', [...args, '--prefer-offline', '--no-audit', '--no-fund'], { cwd });
const node = (cwd, ...args) => output(process.execPath, args, { cwd });

/** A copy of the checkout, with nothing installed or built. */
function copyCheckout() {
  const folder = tempFolder();
  const isSource = (file) => !['.git', 'node_modules', 'dist'].includes(path.relative(ROOT, file));
  fs.cpSync(ROOT, folder, { recursive: true, filter: isSource });
  return folder;
}

/** Returns the path of roux's tarball. Packing rebuilds `dist`, which other tests read, so it runs in a copy. */
function packRoux() {
  const folder = copyCheckout();
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(folder, 'node_modules'));
  return path.join(folder, npm(folder, 'pack').trim().split('\n').at(-1));
}

/** A new application outside the checkout, with `packages`, the demo pantry and the README's examples. */
function appWith(packages, manifest) {
  const app = tree({ 'package.json': { name: 'app', ...manifest }, ...snippetsOf('README.md') });
  npm(app, 'install', ...packages);
  fs.cpSync(fixture('ui').path, path.join(app, 'node_modules/@acme/ui'), { recursive: true });
  return app;
}

let tarball;
let app;

before(() => {
  tarball = packRoux();
  app = appWith([tarball]);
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

/** Yarn provides the first. The second is in code that roux generates for esbuild. */
const VIRTUAL_MODULES = ['pnpapi', 'roux:amd'];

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
    .filter(
      (specifier) => !(specifier in peerDependencies) && !VIRTUAL_MODULES.includes(specifier),
    );
  assert.ok(specifiers.includes('bluebird'));
  for (const specifier of new Set(specifiers)) require.resolve(specifier, { paths: [dist] });
});

test('without its optional peers, it renders templates, and says what to install for the rest', () => {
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
  const tested = run('npx', ['--no', '--', 'roux', 'test', '--pantry', 'kit'], { cwd: app });
  assert.match(tested.stderr, /^[^\n]*: npm install --save-dev playwright-core axe-core\n$/);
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

test("from a git URL, it runs the README's example", () => {
  const cwd = commitAll(copyCheckout());
  assert.match(node(appWith([`git+${pathToFileURL(cwd)}`]), 'example.js'), /card.index\.hbs/);
});

test('a pantry that is created and packed as the README says works in Node and plain Sass', () => {
  const kit = path.join(tree({ 'kit/': '' }), 'kit');
  const { content } = fencesOf('README.md').find((each) => each.content.includes('roux init'));
  const steps = content.replace('/path/to/roux-0.1.0.tgz', tarball).split('\n');
  // Previews have tests of their own.
  const script = steps.filter((line) => !/preview/.test(line)).join('\n');
  const env = { npm_config_prefer_offline: 'true', npm_config_audit: 'false' };
  output('bash', ['-ec', script], { cwd: kit, env });

  const other = tree({ 'package.json': {}, 'main.scss': '@use "pkg:kit/example";' });
  npm(other, 'install', path.join(kit, 'kit-1.0.0.tgz'));
  assert.ok(!fs.existsSync(path.join(other, 'node_modules/roux')));
  assert.equal(node(other, '-p', 'require("kit/example").name'), 'mount\n');
  const sass = path.join(ROOT, 'node_modules/sass/sass.js');
  assert.match(node(other, sass, '--pkg-importer=node', 'main.scss'), /^\.example /);
});

test('aliased as @retailmenot/roux, it works with @retailmenot/roux-handlebars-tools', () => {
  const client = '@retailmenot/roux-handlebars-tools';
  const aliased = appWith([`${client}@${devDependencies[client]}`], {
    dependencies: { '@retailmenot/roux': `file:${tarball}` },
    ...JSON.parse(fencesOf('docs/migration.md').find(({ info }) => info === 'json').content),
  });
  const script = `require('${client}').getPartialDependencies('{{> @acme/ui/alert}}', {}).then((partials) => {
    const sdk = require.resolve('@retailmenot/roux/package.json', { paths: [require.resolve('${client}')] });
    console.log(require(sdk).name, Object.keys(partials).sort().join(' '));
  })`;
  assert.equal(node(aliased, '-e', script), 'roux @acme/ui/alert @acme/ui/button @acme/ui/icon\n');
});
