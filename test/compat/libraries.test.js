// Real libraries, by declaration alone. Each library's own engine is the judge.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const express = require('express');
const nunjucks = require('nunjucks');
const { initializeSync } = require('roux');
const { check } = require('roux/check');
const { buildGraph } = require('roux/graph');
const { buildCatalog } = require('roux/preview');
const { browserTest, styleOf } = require('../support/browser');
const { plainTwig, writeStories } = require('../support/civic-stories');
const { roux } = require('../support/cli');
const { civicLibrary, govukLibrary, GOVUK_OPTIONS, macroCallOf } = require('../support/libraries');
const { listen } = require('../support/serve');
const { tempFolder } = require('../support/tree');

async function rendered(library) {
  const { status, stdout, stderr } = await roux(library.path, 'render', '--json');
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout).filter(({ variant }) => variant !== null);
}

/** Moves a component, and expects the same HTML and no new kind of problem. */
async function expectMovable(library, name, newName) {
  const state = async () => ({
    html: (await rendered(library)).map(({ variant, html }) => `${variant} ${html}`).sort(),
    rules: (await check(initializeSync(library))).map(({ rule }) => rule).sort(),
  });
  const before = await state();
  const { status, stderr } = await roux(library.path, 'move', name, newName);
  assert.equal(status, 0, stderr);
  assert.deepEqual(await state(), before);
}

async function serveCatalog(t, library) {
  const out = tempFolder();
  await buildCatalog({ ...library, out, onWarning: assert.fail });
  return listen(t, express().use(express.static(out)));
}

describe('govuk-frontend', () => {
  const fixturesOf = ({ root }, name) =>
    JSON.parse(fs.readFileSync(path.join(root, name, 'fixtures.json'), 'utf8')).fixtures;

  test('all 725 fixtures give their own HTML', async () => {
    const library = govukLibrary();
    const results = await rendered(library);
    assert.equal(results.length, 725);
    for (const name of library.names) {
      const own = results.filter(
        ({ ingredientPath }) => ingredientPath === `${library.name}/${name}`,
      );
      assert.deepEqual(
        own.map(({ html }) => html.trim()),
        fixturesOf(library, name).map(({ html }) => html.trim()),
      );
    }
  });

  test('every template that Nunjucks loads for a component affects it', async () => {
    const library = govukLibrary();
    const graph = await buildGraph(initializeSync(library));
    assert.deepEqual(graph.skipped, []);
    for (const name of library.names) {
      const loaded = [];
      const env = new nunjucks.Environment(
        new nunjucks.FileSystemLoader(library.path),
        GOVUK_OPTIONS,
      );
      env.on('load', (_name, source) => loaded.push(source.path));
      for (const { options } of fixturesOf(library, name))
        env.renderString(macroCallOf(library, name), { options });
      assert.ok(loaded.length >= 2);
      for (const file of loaded)
        assert.ok(
          graph.affectedBy([file]).includes(`${library.name}/${name}`),
          `${file} affects ${name}`,
        );
    }
  });

  test('a component is moved, and the HTML, styles and scripts still work', async (t) => {
    const library = govukLibrary();
    await expectMovable(library, 'button', 'actions/cta');
    assert.ok(fs.existsSync(path.join(library.root, 'actions/cta/cta.mjs')));
    await serveCatalog(t, library);
  });

  browserTest('the catalog has its styles, fonts and scripts', async (page, t) => {
    const url = await serveCatalog(t, govukLibrary());
    await page.goto(`${url}/button/preview.html`);
    assert.equal(await styleOf(page.getByRole('button'), 'backgroundColor'), 'rgb(15, 122, 82)');
    const fonts = await page.evaluate(async () =>
      (await globalThis.document.fonts.load('1em "GDS Transport"')).map(({ status }) => status),
    );
    assert.ok(fonts.length > 0 && fonts.every((status) => status === 'loaded'));

    await page.goto(`${url}/accordion/docs.html`);
    const frame = page.frameLocator('.preview-panel iframe');
    await frame.getByRole('button', { name: 'Show all sections' }).click();
    await frame.getByText('We need to know your nationality').waitFor();
  });
});

describe('@civictheme/sdc', () => {
  test('every story gives the HTML of twig.js, and every template that it loads affects it', async () => {
    const library = civicLibrary();
    const stories = await writeStories(library);
    const results = await rendered(library);
    assert.deepEqual([stories.length, results.length], [114, 114]);
    const pantry = initializeSync(library);
    const graph = await buildGraph(pantry);
    const { render, loaded } = plainTwig(library);
    for (const { name, key, data } of stories) {
      const id = `${library.name}/${name}`;
      const { html } = results.find((it) => it.ingredientPath === id && it.variant === key);
      loaded.clear();
      assert.equal(
        html,
        render(path.join(library.root, name, `${path.basename(name)}.twig`), data),
        `${id} ${key}`,
      );
      for (const file of loaded)
        assert.ok(graph.affectedBy([file]).includes(id), `${file} affects ${id}`);
    }
    assert.ok(results.some(({ html }) => /<svg +class="ct-icon/.test(html)));
    assert.deepEqual(await check(pantry, { ignore: ['missing-style'] }), []);
  });

  test('a component is moved, and the HTML stays the same', async () => {
    const library = civicLibrary();
    await writeStories(library);
    await expectMovable(library, '01-atoms/button', '02-molecules/cta');
    const search = fs.readFileSync(
      path.join(library.root, '03-organisms/promo/promo.twig'),
      'utf8',
    );
    assert.match(search, /include 'civictheme:cta'/);
  });

  browserTest('the catalog has its styles and scripts', async (page, t) => {
    const library = civicLibrary();
    await writeStories(library);
    // Its fonts are on another host.
    await page.route(/fonts\.googleapis\.com/, (route) =>
      route.fulfill({ contentType: 'text/css' }),
    );
    await page.goto(`${await serveCatalog(t, library)}/01-atoms/button/preview.html`);
    const button = page.locator('.ct-button[data-button="true"]');
    assert.equal(await styleOf(button, 'backgroundColor'), 'rgb(0, 105, 143)');
  });
});
