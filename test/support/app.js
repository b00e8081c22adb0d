const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: delay } = require('node:timers/promises');
const { tree, write, link, ROOT, ODD_FOLDER } = require('./tree');

/** An application in an oddly named folder, with both demo pantries installed and access to every dev dependency. */
function fixtureApp(files) {
  const root = tree({ node_modules: link(path.join(ROOT, 'node_modules')) });
  const app = write(path.join(root, ODD_FOLDER), {
    'package.json': { name: 'app' },
    'node_modules/roux': link(ROOT),
    ...files,
  });
  for (const name of ['ui', 'shop']) {
    const copy = path.join(app, 'node_modules/@acme', name);
    fs.cpSync(path.join(ROOT, 'fixtures', name), copy, { recursive: true });
  }
  return app;
}

/** Polls until `check` returns something truthy. The time limit only ends a test that hangs. */
async function eventually(check, description = check) {
  for (const end = Date.now() + 30_000; Date.now() < end; await delay(25)) {
    const result = await check();
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${description}`);
}

/** Imitates Windows, where `realpath.native` may return the same folder under another drive letter. */
function mockNativeRealpath(folder, t) {
  const other = path.join(tree({ other: link(folder) }), 'other');
  const { native } = fs.realpathSync;
  t.mock.method(fs.realpathSync, 'native', (file) => native(file).replace(folder, other));
}

module.exports = { fixtureApp, eventually, mockNativeRealpath };
