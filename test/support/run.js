const { spawnSync } = require('node:child_process');
const { ROOT } = require('./tree');

/** Runs a program until it exits, and returns `{ status, stdout, stderr }`. */
function run(command, args, options = {}) {
  const env = { ...process.env, ...options.env };
  // With this variable, the child would behave as a test file of the runner.
  delete env.NODE_TEST_CONTEXT;
  // The test runner sets this on a terminal, and the child would colour what it prints to a pipe.
  delete env.FORCE_COLOR;
  return spawnSync(command, args, { cwd: ROOT, encoding: 'utf8', ...options, env });
}

/** Returns a program's output, and throws if it fails. */
function output(command, args, options) {
  const { status, stdout, stderr, error } = run(command, args, options);
  if (status !== 0)
    throw error ?? new Error(`${command} exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** Calls an async function in a new process, where it can `require('roux')`, and returns its result. */
function inNewProcess(main, input, nodeFlags = []) {
  const script = `(${main})(${JSON.stringify(input)}).then((r) => console.log(JSON.stringify(r)))`;
  return JSON.parse(output(process.execPath, [...nodeFlags, '-e', script]));
}

module.exports = { run, output, inNewProcess };
