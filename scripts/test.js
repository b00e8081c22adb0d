// `npm test` runs each folder of `test` except `compat`. `npm test -- graph check` runs those two.
// The files are listed here because neither Node 20 nor the Windows shell expands a glob.

const { spawnSync } = require('node:child_process');
const os = require('node:os');
const path = require('node:path');
const { globSync } = require('glob');

const cwd = path.dirname(__dirname);
const folders = process.argv.slice(2);

function testsIn(folder) {
  const files = globSync(`test/${folder}/*.test.js`, { cwd }).sort();
  if (files.length === 0) throw new Error(`There is no test in test/${folder}.`);
  return files;
}

const files = (folders.length > 0 ? folders : ['!(compat)']).flatMap(testsIn);
const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${os.availableParallelism()}`];
const { status } = spawnSync(process.execPath, [...flags, ...files], { cwd, stdio: 'inherit' });
process.exitCode = status ?? 1;
