// `npm run bench` runs every suite; `npm run bench -- resolve` runs those named.
const { spawnSync } = require('node:child_process');
const os = require('node:os');

const SUITES = [
  'initialize',
  'first-call',
  'resolve',
  'adapters',
  'tools',
  'move',
  'preview',
  'build',
];
const asked = process.argv.slice(2);

console.log(`Node ${process.version}, ${os.type()}, ${os.cpus().length} × ${os.cpus()[0].model}`);
for (const suite of asked.length > 0 ? asked : SUITES) {
  if (!SUITES.includes(suite))
    throw new Error(`No suite "${suite}". There are: ${SUITES.join(', ')}`);
  // A process each, so that one suite's garbage is not collected on another's time.
  const script = `require('./${suite}')()`;
  const { status } = spawnSync(process.execPath, ['-e', script], {
    cwd: __dirname,
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
