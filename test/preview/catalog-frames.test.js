const assert = require('node:assert/strict');
const { browserTest } = require('../support/browser');
const { HOSTS } = require('../support/catalog');
const { servePreview, oddPantry } = require('../support/serve');

const templates = (byName) =>
  oddPantry(
    Object.fromEntries(Object.entries(byName).map(([name, html]) => [name, { 'index.hbs': html }])),
  );

browserTest(
  'a frame fits its content, and has a minimum height for a dialog or a full page',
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

browserTest('a frame grows to hold what opens in it, and shrinks again', async (page, t) => {
  const opener = (action) => `<button onclick="${action}">Open</button>`;
  const tall = '<div style="height: 500px"></div><p id="end">End</p>';
  const byName = {
    dialog: `${opener('d.showModal()')}<dialog id="d">${tall}</dialog>`,
    popover: `<button popovertarget="p">Open</button><div id="p" popover>${tall}</div>`,
    menu: `${opener('m.hidden = false')}<div id="m" hidden style="position: absolute">${tall}</div>`,
    styled: `<style>nav { display: none; position: absolute } :focus + nav { display: block }</style>
      <button>Open</button><nav>${tall}</nav>`,
  };
  const url = await servePreview(t, templates(byName));
  const isShort = () => document.querySelector('iframe').offsetHeight < 100;
  for (const name of Object.keys(byName)) {
    await page.goto(`${url}/${name}/docs`);
    await page.waitForFunction(isShort);
    await page.frameLocator('iframe').getByText('Open').click();
    await page.waitForFunction(() => {
      const { document, innerHeight, scrollY } = window.frames[0];
      const { height, bottom } = document.getElementById('end').getBoundingClientRect();
      return height > 0 && bottom + scrollY <= innerHeight && innerHeight > 500;
    });
    if (name !== 'dialog') continue;
    await page.keyboard.press('Escape');
    await page.waitForFunction(isShort);
  }
});

/** The colour of the frame's text, and how light its last row of pixels is. */
async function coloursOf(page) {
  const frame = page.locator('iframe');
  const { x, y, height } = await frame.boundingBox();
  const shot = await page.screenshot({
    clip: { x: x + 5, y: y + height - 5, width: 1, height: 1 },
  });
  return frame.evaluate(
    async ({ contentDocument }, png) => {
      const canvas = new OffscreenCanvas(1, 1).getContext('2d');
      canvas.drawImage(await createImageBitmap(new Blob([new Uint8Array(png)])), 0, 0);
      const background = canvas.getImageData(0, 0, 1, 1).data[0] > 128 ? 'light' : 'dark';
      return `${getComputedStyle(contentDocument.querySelector('p')).color} on ${background}`;
    },
    [...shot],
  );
}

browserTest(
  'a frame is legible in either scheme, and stays white if it has no dark one',
  async (page, t) => {
    const [black, white] = ['rgb(0, 0, 0) on light', 'rgb(255, 255, 255) on dark'];
    const cases = {
      query: ['@media (prefers-color-scheme: dark) { p { color: #fff } }', white],
      both: [':root { color-scheme: light dark } p { color: light-dark(#000, #fff) }', white],
      none: ['p { color: #000 }', black],
    };
    const byName = Object.entries(cases).map(([name, [css]]) => [
      name,
      `<style>${css}</style><p>x</p>`,
    ]);
    const url = await servePreview(t, templates(Object.fromEntries(byName)));
    for (const [name, [, inDark]] of Object.entries(cases)) {
      await page.goto(`${url}/${name}/docs`);
      await page.waitForFunction(() => document.querySelector('.frame').style.height);
      assert.equal(await coloursOf(page), inDark, name);
      await page.getByRole('switch').click();
      assert.equal(await coloursOf(page), black, name);
      await page.getByRole('switch').click();
    }
  },
  { colorScheme: 'dark' },
);

browserTest('a picture in the docs follows the switch', async (page, t) => {
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"/>';
  const docs = `<picture><source media="(prefers-color-scheme: dark)" srcset="dark.svg"><img src="light.svg" alt=""></picture>`;
  const pantry = oddPantry({ a: { 'ingredient.md': docs, 'dark.svg': svg, 'light.svg': svg } });
  await page.goto(`${await servePreview(t, pantry)}/a/docs`);
  assert.match(await page.evaluate(() => document.images[0].currentSrc), /light\.svg/);
  await page.getByRole('switch').click();
  await page.waitForFunction(() => document.images[0].currentSrc.includes('dark.svg'));
});

browserTest('a frame far below the fold loads when it comes into view', async (page, t) => {
  const docs = `${'Text.\n\n'.repeat(400)}<preview variant="far"></preview>`;
  const model = 'module.exports = { variants: { far: { text: "Arrived" } } };';
  const pantry = oddPantry({
    a: { 'ingredient.md': docs, 'index.hbs': '{{text}}', 'model.js': model },
  });
  const asked = [];
  page.on('request', (request) => asked.push(request.url()));
  await page.goto(`${await servePreview(t, pantry)}/a/docs`);
  await page.waitForFunction(() => document.querySelector('.frame').style.height);
  assert.ok(!asked.some((url) => url.endsWith('variant=far')));
  await page.locator('.prose iframe').scrollIntoViewIfNeeded();
  await page.frameLocator('.prose iframe').getByText('Arrived').waitFor();
});

const LEAVING = `<a href="/pricing">Pricing</a> <a href="../">Home</a>
  <a href="/stopped" onclick="event.stopPropagation()">Stopped</a>
  <button onclick="location.href = '/script'">Script</button>
  <form action="/search"><button name="q" value="1">Search</button></form>
  <form method="post"><button>Post</button></form>
  <a href="#end">Jump</a>
  <a href="/handled" onclick="event.preventDefault(); this.textContent = 'Handled'">Handle</a>
  <p id="end">End</p>`;

for (const [kind, host] of Object.entries(HOSTS)) {
  browserTest(
    `${kind}: links and forms do not take a frame away from its preview`,
    async (page, t) => {
      const next = `../plain/preview${kind === 'static' ? '.html' : ''}`;
      const pantry = oddPantry({
        plain: { 'index.hbs': LEAVING },
        custom: {
          'preview.hbs': `<!doctype html><a href="/pricing">Pricing</a> <a href="${next}">Next</a>`,
        },
      });
      const { docs } = await host(t, pantry);
      const frame = page.frameLocator('iframe');
      const expectBlocked = async (text, url) => {
        await frame.getByText(text).click();
        await page.locator('.frame-notice').getByText(url).waitFor();
        assert.ok(await frame.getByText(text).isVisible());
      };

      await page.goto(docs('custom'));
      await expectBlocked('Pricing', '/pricing');
      await frame.getByText('Next').click();
      await expectBlocked('Home', /down\/$/);
      await expectBlocked('Pricing', '/pricing');
      await expectBlocked('Stopped', '/stopped');
      await expectBlocked('Script', '/script');
      await expectBlocked('Search', '/search?q=1');
      await expectBlocked('Post', '/plain/preview');
      await frame.getByText('Handle').click();
      await frame.getByText('Handled').waitFor();
      await frame.getByText('Jump').click();
      await frame.locator('#end:target').waitFor();
    },
  );
}

browserTest('the copy button fits in an empty block of HTML', async (page, t) => {
  await page.goto(`${await servePreview(t, templates({ a: '' }))}/a/docs`);
  const button = await page.getByRole('button', { name: 'Copy the HTML' }).boundingBox();
  const block = await page.locator('[data-markup] pre').boundingBox();
  assert.ok(button.y + button.height < block.y + block.height);
});
