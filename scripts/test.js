// `npm test` runs every test; `npm test -- graph check` runs those folders of `test`.
// The files are listed here, since neither Node 20 nor Windows' shell expands a pattern.

const { spawnSync } = require('node:child_process');
const os = require('node:os');
const path = require('node:path');
const { globSync } = require('glob');

const cwd = path.dirname(__dirname);
const asked = process.argv.slice(2);
const files = (asked.length > 0 ? asked : ['*']).flatMap((folder) => {
  const found = globSync(`test/${folder}/*.test.js`, { cwd }).sort();
  if (found.length === 0) throw new Error(`There is no test in test/${folder}.`);
  return found;
});

const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${os.availableParallelism()}`];
const { status } = spawnSync(process.execPath, [...flags, ...files], { cwd, stdio: 'inherit' });
process.exitCode = status ?? 1;
