// `npm run bench` runs every suite; `npm run bench -- resolve` runs those named.
const { spawnSync } = require('node:child_process');
const os = require('node:os');

const SUITES = [
  'initialize',
  'first-call',
  'resolve',
  'adapters',
  'application',
  'tools',
  'move',
  'adopt',
  'render',
  'preview',
  'helpers',
  'build',
  'diff',
];
const requested = process.argv.slice(2);

console.log(`Node ${process.version}, ${os.type()}, ${os.cpus().length} × ${os.cpus()[0].model}`);
for (const suite of requested.length > 0 ? requested : SUITES) {
  if (!SUITES.includes(suite))
    throw new Error(`No suite "${suite}". There are: ${SUITES.join(', ')}`);
  // Each suite has its own process, so that it does not pay for collecting another's garbage.
  const script = `require('./${suite}')()`;
  const { status } = spawnSync(process.execPath, ['-e', script], {
    cwd: __dirname,
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
