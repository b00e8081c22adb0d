/* global document, getComputedStyle, window */

const assert = require('node:assert/strict');
const { after, test } = require('node:test');
const { chromium } = require('playwright-core');
const { executablePath } = require('./chromium');

const NO_BROWSER = 'no Chromium on PATH or in CHROME_PATH';
if (!executablePath && process.env.ROUX_REQUIRE_BROWSER) throw new Error(`There is ${NO_BROWSER}`);
/** The options of a test that needs a browser. */
const WITH_BROWSER = { skip: !executablePath && NO_BROWSER };

let browser;
after(async () => (await browser)?.close());

/** A test that gets `(page, t)`, and fails if the page throws or asks for anything off this machine. */
function browserTest(name, body, contextOptions) {
  test(name, WITH_BROWSER, async (t) => {
    // Emulating a GPU costs more CPU time than drawing without one.
    browser ??= chromium.launch({ executablePath, args: ['--disable-gpu'] });
    const context = await (await browser).newContext(contextOptions);
    const errors = [];
    context.on('weberror', (error) => errors.push(error.error().message));
    await context.route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => (errors.push(`Asked for ${route.request().url()}`), route.abort()),
    );
    try {
      await body(await context.newPage(), t);
    } finally {
      await context.close();
    }
    if (errors.length > 0) throw new Error(errors.join('\n'));
  });
}

const styleOf = (locator, property) =>
  locator.evaluate((element, name) => getComputedStyle(element)[name], property);

/** Runs axe in light and dark, at phone and desktop widths. Frames are skipped: they are not ours. */
async function expectAccessible(page, url, prepare) {
  await page.setViewportSize({ width: 375, height: 800 });
  await page.goto(url);
  await prepare?.();
  await page.evaluate(require('axe-core').source);
  for (const width of [375, 1280]) {
    await page.setViewportSize({ width, height: 800 });
    for (const scheme of ['light', 'dark']) {
      const found = await page.evaluate(async () => {
        const root = document.documentElement;
        const { violations } = await window.axe.run({
          iframes: false,
          resultTypes: ['violations'],
        });
        const errors = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
        const found = { errors, width: root.scrollWidth, scheme: root.style.colorScheme };
        document.querySelector('[role=switch]').click();
        return found;
      });
      assert.deepEqual({ url, ...found }, { url, errors: [], width, scheme });
    }
  }
}

module.exports = { WITH_BROWSER, browserTest, styleOf, expectAccessible };
