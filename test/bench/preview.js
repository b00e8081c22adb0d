const assert = require('node:assert/strict');
const fs = require('node:fs');
const http = require('node:http');
const { once } = require('node:events');
const path = require('node:path');
const { setTimeout: delay } = require('node:timers/promises');
const { createPreview } = require('roux/preview');
const { get, spawnPreview } = require('../support/serve');
const { write, tempFolder } = require('../support/tree');
const { race, median, report, heading } = require('./measure');
const { benchPantry, catalogPantry } = require('./pantries');

const AS_BROWSER = { accept: 'text/html' };
const NAME = 'group-0/item-9';

/** Asks as a browser does, so the reply also waits for the styles and the script. */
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
    const state = /live\.js\?([^"]+)/.exec(page)[1].replaceAll('&amp;', '&');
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

/** Saves an ingredient's template, and requests its docs page until the edit shows. */
async function compareDocsPage() {
  const stops = [];
  const saving = async (size) => {
    const { folder } = catalogPantry(size);
    const { url, stop } = await spawnPreview(folder);
    stops.push(stop);
    const page = async () => (await get(url, `/${NAME}/docs`, AS_BROWSER)).body;
    await page();
    let edits = 0;
    return async () => {
      const mark = `edit-${++edits}-end`;
      fs.appendFileSync(path.join(folder, NAME, 'index.hbs'), mark);
      while (!(await page()).includes(mark));
    };
  };
  const contenders = { 100: await saving(100), '1,000': await saving(1000) };
  const samples = { 100: [], '1,000': [] };
  for (let round = 0; round < 21; round++) {
    for (const [size, save] of Object.entries(contenders)) {
      // Let the work from the previous save finish.
      await delay(300);
      samples[size].push((await race({ save }, 1)).save);
    }
  }
  for (const stop of stops) stop();
  const times = { 100: median(samples[100]), '1,000': median(samples['1,000']) };
  heading('From a save to a fresh docs page', times);
  report('1,000 ingredients against 100', times['1,000'] / times[100], '× the time', { atMost: 2 });
}

/** Sass runs in a worker, so the pantry gets a `sass` of its own that counts its calls in a file. */
function tallyCompilations(app) {
  const tally = path.join(write(tempFolder(), { tally: '' }), 'tally');
  write(app, {
    'node_modules/sass/index.js': `const sass = require(${JSON.stringify(require.resolve('sass'))});
      const count = () => require('fs').appendFileSync(${JSON.stringify(tally)}, '.');
      module.exports = { ...sass, compile: (...args) => (count(), sass.compile(...args)) };`,
  });
  return () => fs.statSync(tally).size;
}

async function countCompilations(url, tally) {
  const before = tally();
  const replies = await Promise.all(
    Array.from({ length: 200 }, () => get(url, '/group-1/item-30/assets/index.css')),
  );
  heading('200 requests at once');
  report('succeeded', replies.filter(({ status }) => status === 200).length, '', { atLeast: 200 });
  assert.ok(tally() > before);
  report('compilations', tally() - before, '', { atMost: 1 });
}

module.exports = async () => {
  await compareStartUp();
  await compareDocsPage();
  const { app, folder } = benchPantry(1000, 'grouped', true);
  const tally = tallyCompilations(app);
  const preview = await createPreview({ name: 'ui', path: folder });
  const server = http.createServer(preview.middleware).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  await timeReload(url, folder);
  await countCompilations(url, tally);
  await preview.close();
  server.close();
};
