const path = require('node:path');
const { run } = require('./run');
const { ROOT } = require('./tree');

const BIN = path.join(ROOT, require('../../package.json').bin.roux);

/** Runs the `roux` command in `cwd`. */
const roux = (cwd, ...args) => run(process.execPath, [BIN, ...args], { cwd, timeout: 120_000 });

/** Runs the command in this process, which is much faster. Returns its status and its output. */
async function rouxInProcess(folder, ...args) {
  const { createProgram } = require('../../dist/cli/program');
  let printed = '';
  const streams = [process.stdout, process.stderr].map((stream) => [stream, stream.write]);
  for (const [stream, write] of streams) {
    // The test runner writes its own reports as buffers, which must get through.
    stream.write = (chunk, ...rest) =>
      typeof chunk === 'string' ? !!(printed += chunk) : write.call(stream, chunk, ...rest);
  }
  try {
    await createProgram().parseAsync([...args, '--pantry', folder], { from: 'user' });
    return { status: process.exitCode ?? 0, printed };
  } catch (error) {
    return { status: 1, printed: printed + error.message };
  } finally {
    process.exitCode = undefined;
    for (const [stream, write] of streams) stream.write = write;
  }
}

module.exports = { roux, rouxInProcess, BIN };
