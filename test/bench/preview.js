const assert = require('node:assert/strict');
const fs = require('node:fs');
const http = require('node:http');
const { once } = require('node:events');
const path = require('node:path');
const { setTimeout: delay } = require('node:timers/promises');
const { createPreview } = require('roux/preview');
const sass = require('sass');
const { get, spawnPreview } = require('../support/serve');
const { race, median, report, heading } = require('./measure');
const { benchPantry } = require('./pantries');

const AS_BROWSER = { accept: 'text/html' };
const NAME = 'group-0/item-9';

/** The page, which for a browser waits for its styles and script too. */
async function loadPage(url) {
  const { status, body } = await get(url, `/${NAME}/preview`, AS_BROWSER);
  assert.equal(status, 200);
  return body;
}

async function compareStartUp() {
  const firstPreview = (size) => async () => {
    const { url, stop } = await spawnPreview(benchPantry(size, 'grouped', true).folder);
    await loadPage(url).finally(stop);
  };
  const times = await race({ 10: firstPreview(10), '1,000': firstPreview(1000) }, 7, {
    warmUps: 1,
  });
  heading('A new process, to its first preview', times);
  report('1,000 ingredients against 10', times['1,000'] / times['10'], '× the time', { atMost: 2 });
}

async function timeReload(url, folder) {
  const times = { signal: [], compile: [] };
  // Three levels up the composition.
  const edited = path.join(folder, 'group-0/item-0/index.scss');
  let page = await loadPage(url);
  for (let round = 0; round < 11; round++) {
    const state = /live\.js\?([^"]+)/
      .exec(page)[1]
      .replaceAll('&amp;', '&')
      .replaceAll('&#x3D;', '=');
    const events = get(url, `/@roux/events?${state}`);
    await delay(100);
    const saved = performance.now();
    fs.appendFileSync(edited, `.round-${round} { top: 0 }`);
    assert.match((await events).body, /reload/);
    const signalled = performance.now();
    page = await loadPage(url);
    times.signal.push(signalled - saved);
    times.compile.push(performance.now() - signalled);
  }
  const [signal, compile] = [median(times.signal), median(times.compile)];
  heading('From a save, among 1,000', { 'to the reload signal': signal, compiling: compile });
  report('against 1.5× compiling, plus 100 ms', signal / (1.5 * compile + 100), '× the time', {
    atMost: 1,
  });
}

async function countCompilations(url) {
  let compilations = 0;
  const { compile } = sass;
  sass.compile = (...args) => (compilations++, compile(...args));
  const replies = await Promise.all(
    Array.from({ length: 200 }, () => get(url, '/group-1/item-30/assets/index.css')),
  );
  heading('200 requests at once');
  report('succeeded', replies.filter(({ status }) => status === 200).length, '', { atLeast: 200 });
  assert.ok(compilations > 0);
  report('compilations', compilations, '', { atMost: 1 });
}

module.exports = async () => {
  await compareStartUp();
  const { folder } = benchPantry(1000, 'grouped', true);
  const preview = await createPreview({ name: 'ui', path: folder });
  const server = http.createServer(preview.middleware).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  await timeReload(url, folder);
  await countCompilations(url);
  await preview.close();
  server.close();
};
