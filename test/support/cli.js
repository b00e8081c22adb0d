const path = require('node:path');
const { run } = require('./run');
const { ROOT } = require('./tree');

const BIN = path.join(ROOT, require('../../package.json').bin.roux);

/** Runs the `roux` command in `cwd`. */
const roux = (cwd, ...args) =>
  run(process.execPath, [BIN, ...args], { cwd, timeout: 120_000, maxBuffer: 2 ** 26 });

/**
 * Like `roux`, but in this process, which is much faster. It changes the working directory while it
 * runs, so await one call at a time. `printed` is stdout and stderr together.
 */
async function runCli(cwd, ...args) {
  const { createProgram, runProgram } = require('../../dist/cli/program');
  const result = { stdout: '', stderr: '', printed: '' };
  const { stdout, stderr, exitCode } = process;
  const previousCwd = process.cwd();
  const originals = { stdout: stdout.write, stderr: stderr.write };
  process.chdir(cwd);
  // The test runner sets this too, when a test fails.
  process.exitCode = undefined;
  for (const [name, write] of Object.entries(originals)) {
    process[name].write = (chunk, ...rest) => {
      // The test runner writes its own reports as buffers, which must get through.
      if (typeof chunk !== 'string') return write.call(process[name], chunk, ...rest);
      result[name] += chunk;
      result.printed += chunk;
      return true;
    };
  }
  try {
    await runProgram(createProgram(), args);
    return { ...result, status: process.exitCode ?? 0 };
  } finally {
    process.exitCode = exitCode;
    for (const [name, write] of Object.entries(originals)) process[name].write = write;
    process.chdir(previousCwd);
  }
}

/** `runCli` with `--pantry`, for a folder that may not exist yet. */
const rouxInProcess = (folder, ...args) => runCli('.', ...args, '--pantry', folder);

module.exports = { roux, runCli, rouxInProcess, BIN };
