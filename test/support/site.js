// Runs an Express and Vite application as its user would.

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { eventually } = require('./app');

/** Starts `server.js` on a free port, and stops it after the test. `printed` is all of its output so far. */
async function startSite(t, cwd, env = {}) {
  const options = { cwd, env: { ...process.env, PORT: '0', ...env } };
  const child = spawn(process.execPath, ['server.js'], options);
  const exited = once(child, 'exit');
  t.after(() => child.kill() && exited);
  const site = { printed: '' };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (it) => (site.printed += it));
  await eventually(() => child.exitCode !== null || /^http:.*\n/m.test(site.printed), 'the server');
  if (child.exitCode !== null) throw new Error(site.printed);
  return Object.assign(site, { url: /^http:.*/m.exec(site.printed)[0] });
}

module.exports = { startSite };
