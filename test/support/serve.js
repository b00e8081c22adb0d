const { spawn } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const path = require('node:path');
const { createPreview } = require('roux/preview');
const { BIN } = require('./cli');
const { tree, under, ingredients, ODD_FOLDER } = require('./tree');

/** Listens until the test ends, and returns the URL with no trailing slash. */
async function listen(t, handler) {
  const server = http.createServer(handler).listen(0, '127.0.0.1');
  t.after(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

async function servePreview(t, options) {
  const preview = await createPreview(options);
  t.after(preview.close);
  return listen(t, preview.middleware);
}

/** The pantry `ui`, in an oddly named folder. */
function oddPantry(byName, otherFiles = {}) {
  const files = { 'package.json': { name: 'ui' }, ...ingredients(byName), ...otherFiles };
  const folder = `${ODD_FOLDER} #1 50% ?`;
  return { name: 'ui', path: path.join(tree(under(folder, files)), folder) };
}

/** Sends the path as it is written, which `fetch` would not. */
async function get(url, pathname, headers) {
  const [response] = await once(http.get(url, { path: pathname, headers }), 'response');
  const body = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, headers: response.headers, body };
}

/** Serves `oddPantry(byName, otherFiles)`, and returns functions that send it requests. */
async function serving(t, byName, otherFiles, options) {
  const pantry = oddPantry(byName, otherFiles);
  const url = await servePreview(t, { ...pantry, ...options });
  const ask = (pathname, headers) => get(url, pathname, headers);
  return { url, ask, body: async (pathname) => (await ask(pathname)).body, folder: pantry.path };
}

/** Starts `roux preview`, and returns its URL and a function that stops it. */
async function spawnPreview(cwd, ...args) {
  const child = spawn(process.execPath, [BIN, 'preview', '--port', '0', ...args], {
    cwd,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const [line] = await Promise.race([
    once(child.stdout, 'data'),
    once(child, 'exit').then(() => ['']),
  ]);
  return { url: new URL(line.toString()).origin, stop: () => child.kill() };
}

module.exports = { listen, servePreview, oddPantry, serving, get, spawnPreview };
