// Other ways to install roux. Each one downloads packages from the registry.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { before, test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { devDependencies } = require('../../package.json');
const { fencesOf } = require('../support/docs');
const { appWith, copyCheckout, node, npm, packRoux } = require('../support/package');
const { output } = require('../support/run');
const { tree, ROOT } = require('../support/tree');

let tarball;

before(() => {
  tarball = packRoux();
});

test("from a git URL, it runs the README's example", () => {
  const cwd = copyCheckout();
  const git = (...args) =>
    output('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], { cwd });
  git('init');
  git('add', '.');
  git('commit', '--no-gpg-sign', '--message', 'Copy the checkout');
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
