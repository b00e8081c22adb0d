const assert = require('node:assert/strict');
const { source: axeSource } = require('axe-core');
const { browserTest } = require('../support/browser');
const { govukPantry } = require('../support/govuk');
const { fixture } = require('../support/pantry');
const { servePreview, oddPantry } = require('../support/serve');

const styleOf = (locator, property) =>
  locator.evaluate((element, name) => getComputedStyle(element)[name], property);

browserTest('previews have their styles, scripts and custom pages', async (page, t) => {
  const url = await servePreview(t, fixture('ui'));
  await page.goto(`${url}/card/preview`);
  assert.equal(await styleOf(page.locator('.button'), 'borderRadius'), '8px');
  assert.ok(await page.locator('img').evaluate((image) => image.naturalWidth > 0));

  await page.goto(`${url}/disclosure/preview`);
  await page.getByRole('button').click();
  assert.ok(await page.getByText('Orders placed').isVisible());

  await page.goto(`${url}/tokens/preview`);
  assert.equal(await page.locator('.swatch').count(), 7);

  await page.goto(`${await servePreview(t, fixture('shop'))}/product/preview`);
  await page.getByRole('button', { name: 'Add to basket' }).click();
  assert.ok(await page.getByText('It is in your basket.').isVisible());
});

browserTest('a script may import styles', async (page, t) => {
  const pantry = oddPantry({
    a: { 'index.hbs': '<p>x</p>', 'index.js': 'import "ui/b?entry=sass";' },
    b: { 'index.scss': 'p { order: 2 + 1 }' },
  });
  await page.goto(`${await servePreview(t, pantry)}/a/preview`);
  assert.equal(await styleOf(page.locator('p'), 'order'), '3');
});

browserTest('govuk-frontend previews with its own styles', async (page, t) => {
  const { name, folder } = govukPantry({ ingredientPaths: true });
  await page.goto(`${await servePreview(t, { name, path: folder })}/button/preview`);
  assert.equal(await styleOf(page.locator('.govuk-button'), 'backgroundColor'), 'rgb(15, 122, 82)');
  assert.equal(await page.evaluate(() => typeof window.ingredientExports.Button), 'function');
});

browserTest('by keyboard alone: search, open a hit, and pick a width', async (page, t) => {
  await page.goto(await servePreview(t, fixture('ui')));
  assert.deepEqual(await page.getByRole('heading', { level: 3 }).allTextContents(), [
    'forms',
    'layout',
  ]);
  await page.keyboard.type('/buton');
  assert.deepEqual(
    await page.locator('[data-results] li').first().locator('mark').allTextContents(),
    ['Button', 'button'],
  );
  assert.equal(await page.getByRole('main').getByRole('link', { name: 'Stack' }).count(), 0);
  await page.keyboard.press('Enter');
  await page.waitForURL(/\/button\/docs$/);

  await page.getByLabel('Full').focus();
  for (const key of ['ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);
  assert.equal((await page.locator('iframe').first().boundingBox()).width, 375);
  assert.equal(
    await page.frameLocator('iframe').nth(2).getByRole('button').innerText(),
    'Delete account',
  );
  assert.match(
    await page.locator('.facts').innerText(),
    /@use "@acme\/ui\/button";\s+USES\s+icon\s+tokens\s+USED BY\s+alert\s+card/,
  );
  assert.ok((await page.locator('.source .hljs-name').count()) > 0);
});

browserTest(
  'a frame fits its content, and gives a dialog or a full page a window',
  async (page, t) => {
    const styles = {
      short: 'height: 100px',
      tall: 'height: 900px',
      dialog: 'position: fixed; inset: 0',
      full: 'height: 100vh',
    };
    const byName = Object.entries(styles).map(([name, style]) => [
      name,
      { 'index.hbs': `<div style="${style}"></div>` },
    ]);
    const url = await servePreview(t, oddPantry(Object.fromEntries(byName)));
    for (const [name, height] of Object.entries({
      short: 149,
      tall: 949,
      dialog: 361,
      full: 409,
    })) {
      await page.goto(`${url}/${name}/docs`);
      await page.waitForFunction(
        (expected) => document.querySelector('iframe').offsetHeight === expected,
        height,
      );
    }
  },
);

const MARKUP = '<img src=x onerror=alert(1)>';
const hostile = {
  [MARKUP]: { 'index.hbs': 'fine' },
  a: {
    'index.hbs': `{{> "${MARKUP}"}}`,
    'ingredient.md': [
      `# ${MARKUP}\\<i>`,
      'Text <script>alert(1)</script> [go](javascript:alert(1)) <!-- hidden -->',
      '<script>\nalert(1)\n</script>',
      `#### Deep\n\n<preview modelpath='"onload="alert(1)'></preview>`,
      '![badge](https://example.test/b.svg) [gone](../../README.md)',
    ].join('\n\n'),
  },
};

browserTest('names, docs, queries and errors stay text', async (page, t) => {
  const url = await servePreview(t, oddPantry(hostile));
  const shown = {
    '/': [MARKUP, '<script>alert(1)</script>'],
    [`/?q=${MARKUP}`]: [`for “${MARKUP}”`],
    [`/${MARKUP}/docs`]: [`ui/${MARKUP}`, 'invalid-name'],
    '/a/docs': [
      '<script>alert(1)</script>',
      '[go](javascript:alert(1))',
      'badge gone',
      `"${MARKUP}" leads nowhere`,
    ],
    '/a/preview': [`The partial ${MARKUP} could`],
    [`/a/preview?modelPath=${MARKUP}`]: [`nothing at "${MARKUP}"`],
  };
  for (const [route, texts] of Object.entries(shown)) {
    await page.goto(url + route);
    const text = await page.locator('main').innerText();
    for (const each of texts) assert.ok(text.includes(each), `${route} shows ${each}`);
    assert.ok(!text.includes('hidden'));
    assert.equal(
      await page.locator('img, i, [onload], script:not([src]), [href^=javascript]').count(),
      0,
    );
  }
});

for (const [colorScheme, width] of [
  ['light', 1280],
  ['dark', 360],
]) {
  browserTest(
    `axe finds nothing, and nothing overflows: ${colorScheme}, ${width}px`,
    async (page, t) => {
      const [ui, odd] = [
        await servePreview(t, fixture('ui')),
        await servePreview(t, oddPantry(hostile)),
      ];
      const urls = [
        '/',
        '/?q=button',
        '/?q=zzzz',
        '/button/docs',
        '/tokens/docs',
        '/alert/docs',
        '/gone',
      ].map((route) => ui + route);
      for (const url of [...urls, `${odd}/a/docs`, `${odd}/a/preview`]) {
        await page.goto(url);
        for (const frame of page.frames()) await frame.evaluate(axeSource);
        // What a frame shows is the ingredient's own, not the catalog's.
        const { violations } = await page.evaluate(
          (iframes) => window.axe.run({ iframes }),
          url.startsWith(ui),
        );
        assert.deepEqual(
          violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
          [],
          url,
        );
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width, url);
      }
    },
    { colorScheme, viewport: { width, height: 800 } },
  );
}
