const path = require('node:path');
const { run } = require('./run');
const { ROOT } = require('./tree');

const BIN = path.join(ROOT, require('../../package.json').bin.roux);

/** Runs the command in `cwd`. */
const roux = (cwd, ...args) => run(process.execPath, [BIN, ...args], { cwd, timeout: 120_000 });

/** The same in this process, for a test that runs it hundreds of times. Returns all that it prints. */
async function rouxInProcess(folder, ...args) {
  const { createProgram } = require('../../dist/cli/program');
  let printed = '';
  const streams = [process.stdout, process.stderr].map((stream) => [stream, stream.write]);
  for (const [stream, write] of streams) {
    // The test runner reports in buffers.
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
