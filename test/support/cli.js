const path = require('node:path');
const { run } = require('./run');
const { ROOT } = require('./tree');

const BIN = path.join(ROOT, require('../../package.json').bin.roux);

/** Runs the command in `cwd`. */
const roux = (cwd, ...args) => run(process.execPath, [BIN, ...args], { cwd, timeout: 120_000 });

module.exports = { roux, BIN };
