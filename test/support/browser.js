const fs = require('node:fs');
const path = require('node:path');
const { after, test } = require('node:test');
const { chromium } = require('playwright-core');

const onPath = (process.env.PATH ?? '')
  .split(path.delimiter)
  .flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
  );
const executablePath = [process.env.CHROME_PATH, ...onPath].find(
  (file) => file && fs.existsSync(file),
);

const NO_BROWSER = 'no Chromium on PATH or in CHROME_PATH';
if (!executablePath && process.env.ROUX_REQUIRE_BROWSER) throw new Error(`There is ${NO_BROWSER}`);

let browser;
after(async () => (await browser)?.close());

/** A test that gets `(page, t)`, and fails if the page throws or asks for anything off this machine. */
function browserTest(name, body, contextOptions) {
  test(name, { skip: !executablePath && NO_BROWSER }, async (t) => {
    browser ??= chromium.launch({ executablePath });
    const context = await (await browser).newContext(contextOptions);
    const faults = [];
    context.on('weberror', (error) => faults.push(error.error().message));
    await context.route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => (faults.push(`Asked for ${route.request().url()}`), route.abort()),
    );
    try {
      await body(await context.newPage(), t);
    } finally {
      await context.close();
    }
    if (faults.length > 0) throw new Error(faults.join('\n'));
  });
}

module.exports = { browserTest };
