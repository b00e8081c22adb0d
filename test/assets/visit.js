const assert = require('node:assert/strict');

/** Opens `url`, and returns the URLs and fonts that loaded. Fails if any request does. */
async function visit(page, url) {
  const [loaded, failed] = [[], []];
  page.on('requestfailed', (request) => failed.push(request.url()));
  page.on('response', (reply) => (reply.status() < 400 ? loaded : failed).push(reply.url()));
  await page.goto(url);
  const fonts = await page.evaluate(
    'document.fonts.ready.then((all) => [...all].filter((it) => it.status === "loaded").map((it) => it.family))',
  );
  assert.deepEqual(failed, []);
  return { loaded, fonts };
}

module.exports = { visit };
