// Packs roux and installs it, as a user would get it.

const fs = require('node:fs');
const path = require('node:path');
const { snippetsOf } = require('./docs');
const { fixture } = require('./pantry');
const { output } = require('./run');
const { tree, tempFolder, ROOT } = require('./tree');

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

module.exports = { npm, node, copyCheckout, packRoux, appWith };
