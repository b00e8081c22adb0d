const assert = require('node:assert/strict');
const { browserTest, expectAccessible, styleOf } = require('../support/browser');
const { HOSTS, shared } = require('../support/catalog');
const { fixture } = require('../support/pantry');
const { servePreview, oddPantry } = require('../support/serve');
const { write } = require('../support/tree');

/** The demo pantry's catalog. No test changes it. */
const DEMO = {
  live: shared((t) => HOSTS.live(t, fixture('ui'))),
  static: shared((t) => HOSTS.static(t, fixture('ui'))),
};

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

const hasFocus = (locator) => locator.evaluate((element) => element.matches(':focus'));

async function tabTo(page, locator) {
  for (let left = 40; !(await hasFocus(locator)); left--) {
    assert.ok(left > 0, `Tab reaches ${locator}`);
    await press(page, 'Tab');
  }
}

browserTest('previews have their styles, scripts and custom pages', async (page, t) => {
  const { url } = await DEMO.live();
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

browserTest('by keyboard alone: search, open a hit, and pick a width', async (page) => {
  await page.goto((await DEMO.live()).home);
  assert.deepEqual(await page.getByRole('heading', { level: 3 }).allTextContents(), [
    'forms',
    'layout',
  ]);
  await page.keyboard.type('/buton');
  await page.getByRole('main').getByText('for “buton”').waitFor();
  assert.deepEqual(
    await page.locator('[data-results] li').first().locator('mark').allTextContents(),
    ['Button', 'button'],
  );
  assert.equal(await page.getByRole('main').getByRole('link', { name: 'Stack' }).count(), 0);
  await page.keyboard.press('Enter');
  await page.waitForURL(/\/button\/docs$/);

  await tabTo(page, page.getByLabel('Full'));
  await press(page, 'ArrowLeft', 'ArrowLeft');
  assert.equal((await page.locator('iframe').first().boundingBox()).width, 375);
  assert.equal(
    await page.frameLocator('iframe').nth(2).getByRole('button').innerText(),
    'Delete account',
  );
  assert.match(
    await page.locator('.info').innerText(),
    /@use "@acme\/ui\/button";\s+USES\s+icon\s+tokens\s+USED BY\s+alert\s+card/,
  );
  assert.ok((await page.locator('.source .hljs-name').count()) > 0);
});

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
      `"${MARKUP}" cannot be resolved`,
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

browserTest(
  'titles and statuses stay text in the sidebar, the index and search',
  async (page, t) => {
    const text = `</script>${MARKUP}"'`;
    const docs = `---\ntitle: ${JSON.stringify(text)}\nstatus: ${JSON.stringify(text)}\n---\nZebra.`;
    const url = await servePreview(t, oddPantry({ a: { 'ingredient.md': docs }, b: {} }));
    for (const route of ['/', '/?q=zebra', '/a/docs', '/b/docs']) {
      await page.goto(url + route);
      const shown = page.getByText(text, { exact: true }).filter({ visible: true });
      await shown.nth(route === '/b/docs' ? 1 : 3).waitFor();
      assert.equal(await page.locator('img').count(), 0);
    }
  },
);

for (const [kind, demo] of Object.entries(DEMO)) {
  browserTest(
    `${kind}, by keyboard alone: the sidebar, a variant, its HTML and the scheme`,
    async (page) => {
      const { home, docs } = await demo();
      const sidebar = page.getByRole('navigation', { name: 'Catalog' });
      const current = sidebar.locator('[aria-current=page]');
      await page.goto(home);
      assert.equal(await current.innerText(), 'Overview');

      await tabTo(page, current);
      await press(page, 'End', 'ArrowLeft', 'ArrowLeft');
      assert.ok(await sidebar.getByText('Stack').isHidden());
      await press(page, 'ArrowUp', 'Enter');
      await page.waitForURL(docs('forms/date-input'));
      assert.match(await current.innerText(), /^Date input\s+draft$/);
      assert.ok(await sidebar.getByText('Stack').isHidden());
      await tabTo(page, sidebar.getByRole('link', { name: 'Button' }));
      await press(page, 'Enter');
      await page.waitForURL(docs('button'));

      await tabTo(page, page.getByRole('link', { name: 'danger' }));
      await press(page, 'Enter');
      const shown = page.frameLocator('.preview-panel iframe').getByRole('button');
      await shown.getByText('Delete account').waitFor();
      assert.equal(page.url(), `${docs('button')}?variant=danger`);

      const copied = async (name) => {
        const button = page.getByRole('button', { name });
        await tabTo(page, button);
        await press(page, 'Enter');
        await button.and(page.locator('.is-copied')).waitFor();
        return page.evaluate(() => navigator.clipboard.readText());
      };
      assert.equal(
        await copied('Copy the HTML'),
        '<button class="button button--danger" type="button">\n  Delete account\n</button>',
      );
      await press(page, 'Shift+Tab', 'Shift+Tab', 'End');
      assert.match(await copied('Copy the code'), /^module\.exports = \{\n {2}label/);
      assert.equal(await copied('Copy the Sass import'), '@use "@acme/ui/button";');

      assert.equal(await styleOf(shown, 'backgroundColor'), 'rgb(179, 38, 30)');
      await press(page, '/', 'Shift+Tab', 'Space');
      assert.equal(await styleOf(shown, 'backgroundColor'), 'rgb(255, 157, 148)');
      await page.reload();
      assert.ok(await page.getByRole('switch', { name: 'Dark scheme' }).isChecked());
      assert.equal(await styleOf(page.locator('body'), 'backgroundColor'), 'rgb(23, 21, 19)');
      assert.equal(await shown.innerText(), 'Delete account');
    },
    { permissions: ['clipboard-read', 'clipboard-write'] },
  );
}

browserTest('search shows prose, from any page, and refuses a long query', async (page, t) => {
  const docs =
    '---\nstatus: beta\n---\nFirst.\n\n> A **[zebra](https://x.test)** &amp; トースト通知';
  const pantry = oddPantry({
    a: { 'ingredient.md': docs },
    b: { 'ingredient.md': 'テキストとカード' },
  });
  await page.goto(`${await servePreview(t, pantry)}/b/docs`);
  await press(page, '/');
  for (const [query, passage] of [
    ['zebra', 'A zebra & トースト通知'],
    ['トースト', 'A zebra & トースト通知'],
    ['beta', 'First.'],
  ]) {
    await page.locator(':focus').fill(query);
    await page.locator('.results').getByText(`1 match for “${query}”`).waitFor();
    assert.equal(await page.locator('.hits p').innerText(), passage);
    assert.equal(await page.locator('.hits .status').innerText(), 'beta');
  }
  await page.locator(':focus').fill('a '.repeat(50_000));
  await page.locator('.results').getByText('the limit is 1,000 characters').waitFor();
});

browserTest(
  'on a phone the sidebar is behind a button, and an open page shows a new ingredient',
  async (page, t) => {
    const pantry = oddPantry({ a: {} });
    await page.goto(`${await servePreview(t, pantry)}/a/docs`);
    write(pantry.path, { 'b/ingredient.md': '# Latecomer' });
    await page.getByRole('link', { name: 'Next Latecomer' }).waitFor();
    const link = page.locator('.tree').getByText('Latecomer');
    assert.ok(await link.isHidden());
    await page.getByRole('button', { name: 'Menu' }).click();
    assert.ok(await link.isVisible());
    await press(page, 'Escape');
    assert.ok(await link.isHidden());
  },
  { viewport: { width: 375, height: 700 } },
);

browserTest(
  'without scripts, the index, the variants and the code can still be reached',
  async (page) => {
    const { home, docs } = await DEMO.live();
    await page.goto(docs('button'));
    await page.getByText('index.scss').click();
    assert.ok(await page.locator('.hljs-keyword', { hasText: '@use' }).first().isVisible());
    await page.getByRole('link', { name: 'quiet' }).click();
    assert.equal(await page.getByRole('button').innerText(), 'Not now');
    await page.goBack();
    await page.getByRole('link', { name: 'Overview' }).click();
    assert.equal(page.url(), home);
  },
  { javaScriptEnabled: false, viewport: { width: 375, height: 700 } },
);

const GUIDE = [
  '---\nstatus: Needs a review by legal\norder: x\n---\nA guide.[^1]\n\n[^1]: A note.',
  ...['NOTE', 'TIP', 'IMPORTANT', 'WARNING', 'CAUTION'].map(
    (kind) => `> [!${kind}]\n> A [link](#x).`,
  ),
  '## Steps\n\n- [x] Done\n- [ ] Not\n\n<details><summary>More</summary>Text</details>',
  '```diff\n- a\n+ b\n```',
].join('\n\n');

browserTest('axe finds nothing, and nothing overflows: live', async (page, t) => {
  const ui = await DEMO.live();
  const odd = await HOSTS.live(
    t,
    oddPantry({
      ...hostile,
      guide: { 'ingredient.md': GUIDE },
      old: { 'ingredient.md': '---\nstatus: deprecated\n---' },
    }),
  );
  await expectAccessible(page, ui.docs('button'), () => page.getByText('Menu').click());
  await expectAccessible(page, `${ui.home}?q=button`, () => page.locator('mark').first().waitFor());
  for (const url of [ui.home, odd.docs('guide'), odd.docs('a'), `${odd.home}a/preview`]) {
    await expectAccessible(page, url);
  }
});

browserTest('axe finds nothing, and nothing overflows: static', async (page) => {
  const { docs } = await DEMO.static();
  await expectAccessible(page, `${docs('card')}?variant=plain`, async () => {
    await page.getByRole('searchbox').fill('button');
    await page.locator('mark').first().waitFor();
  });
});
