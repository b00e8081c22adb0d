// The commands that write, and ways to interrupt them.

const assert = require('node:assert/strict');
const path = require('node:path');
const { BIN, rouxInProcess } = require('../support/cli');
const { run } = require('../support/run');
const { snapshot } = require('../support/snapshot');
const { tree, link, under, ingredients } = require('../support/tree');
const { onEachWrite } = require('../support/writes');

const manifest = (exports) => ({ 'package.json': { name: 'ui', exports } });
const STALE_MAP = manifest({ './a': './a/index.js', './mine': './a/index.js' });
const A = ingredients({ a: { 'index.js': '' } });

/** `edited` lists the files that a user may save meanwhile, each with its old and new path. */
const COMMANDS = [
  {
    args: ['move', 'old/b', 'new/c'],
    files: {
      ...manifest(),
      ...ingredients({
        a: { 'index.js': 'import "ui/old/b";' },
        'old/b': { 'index.js': 'import "ui/old/b/x.js";', 'x.js': '' },
      }),
      'link.js': link('old/b/x.js'),
    },
    edited: [['a/index.js'], ['old/b/index.js', 'new/c/index.js']],
  },
  {
    args: ['move', 'b', 'c'],
    files: {
      'package.json': { name: 'ui', roux: { entryPoints: { javaScript: '{name}.js' } } },
      ...ingredients({ b: { 'b.js': 'import "ui/b/x.js";', 'x.js': '' } }),
    },
    edited: [],
  },
  {
    args: ['check', '--fix'],
    files: { ...STALE_MAP, ...A, ...ingredients({ b: { 'index.js': 'import "../a";' } }) },
    edited: [['b/index.js'], ['package.json']],
  },
  { args: ['exports'], files: { ...manifest(), ...A }, edited: [['package.json']] },
  {
    args: ['new', 'g/c', '--with', 'sass'],
    files: { ...STALE_MAP, ...A },
    edited: [['package.json']],
  },
  {
    args: ['adopt'],
    files: {
      'package.json': { name: 'ui', devDependencies: { '@frctl/fractal': '1' } },
      'parts/a.hbs': '{{> @b}}',
      'parts/a.readme.md': 'A.',
      'parts/b/b.hbs': '',
      'parts/b/README.md': 'B.',
    },
    edited: [],
  },
  { args: ['init'], files: {}, edited: [] },
  { args: ['init', '--typescript'], files: manifest(), edited: [['package.json']] },
];

/** Runs the command in a process that sends itself `signal` just before write number `at`. */
function signalAt(signal, at, folder, args) {
  const preload = ['--require', require.resolve('../support/writes')];
  const env = { SIGNAL_AT_WRITE: `${signal} ${at}` };
  return run(process.execPath, [...preload, BIN, ...args, '--pantry', folder], { env });
}

async function withEachWrite(before, folder, args) {
  const stop = onEachWrite(before);
  const result = await rouxInProcess(folder, ...args);
  return { ...result, writes: stop() };
}

function setUpPantry(files) {
  const root = tree(under('ui', files));
  return { root, folder: path.join(root, 'ui') };
}

/** Returns the files before and after the command, and the index of each write that it makes. */
async function runUninterrupted({ args, files }) {
  const { root, folder } = setUpPantry(files);
  const before = snapshot(root);
  const { status, printed, writes } = await withEachWrite(() => {}, folder, args);
  assert.equal(status, 0, printed);
  assert.equal((await rouxInProcess(folder, 'check', '--strict')).status, 0);
  assert.ok(writes >= 8);
  return { before, after: snapshot(root), points: [...Array(writes).keys()] };
}

async function assertRecoversFromKill({ args, files }, at, expected) {
  const { root, folder } = setUpPantry(files);
  assert.equal(signalAt('SIGKILL', at, folder, args).signal, 'SIGKILL');
  await rouxInProcess(folder, ...args);
  assert.deepEqual(snapshot(root), expected, `write ${at}`);
}

module.exports = {
  COMMANDS,
  assertRecoversFromKill,
  runUninterrupted,
  setUpPantry,
  signalAt,
  withEachWrite,
};
