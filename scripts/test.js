// `npm test` runs each folder of `test` except `compat`.
// `npm test -- graph preview/urls` runs the folder `test/graph` and `test/preview/urls.test.js`.
// The files are listed here because neither Node 20 nor the Windows shell expands a glob.

const { spawnSync } = require('node:child_process');
const os = require('node:os');
const path = require('node:path');
const { globSync } = require('glob');

const cwd = path.dirname(__dirname);
const names = process.argv.slice(2);

function findTests(name) {
  const files = globSync(`test/${name}{/*,}.test.js`, { cwd }).sort();
  if (files.length === 0) throw new Error(`No test matches test/${name}.`);
  return files;
}

const files = (names.length > 0 ? names : ['!(compat)']).flatMap(findTests);
const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${os.availableParallelism()}`];
const { status } = spawnSync(process.execPath, [...flags, ...files], { cwd, stdio: 'inherit' });
process.exitCode = status ?? 1;
