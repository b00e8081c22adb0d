// `roux adopt` on real libraries, as npm has them. Only their own helpers are added.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const express = require('express');
const { resolveRequestSync } = require('roux');
const { browserTest, styleOf } = require('../support/browser');
const { shared } = require('../support/catalog');
const { plainTwig } = require('../support/civic-stories');
const { roux } = require('../support/cli');
const { assertSameVariants, renderWithFractal } = require('../support/fractal');
const { CIVIC_SETUP, unchangedCopyOf } = require('../support/libraries');
const { output } = require('../support/run');
const { listen } = require('../support/serve');
const { snapshot } = require('../support/snapshot');
const { link, ROOT, tempFolder, write } = require('../support/tree');

function succeed(folder, ...args) {
  const { status, stdout, stderr } = roux(folder, ...args);
  assert.equal(status, 0, stdout.slice(0, 2000) + stderr);
  return stdout;
}

/** Returns the report, and the files that were there before and are now different. */
function adopt(folder) {
  const before = snapshot(folder);
  const report = succeed(folder, 'adopt');
  const after = snapshot(folder);
  assert.equal(succeed(folder, 'adopt', '--dry-run'), '');
  succeed(folder, 'check');
  return { report, changed: Object.keys(before).filter((file) => before[file] !== after[file]) };
}

/** Adds the first line that the report gives for `key` to the declarations. */
function followReport(folder, report, key) {
  const manifest = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  Object.assign(manifest.roux, JSON.parse(`{${new RegExp(`"${key}": .*`).exec(report)}}`));
  write(folder, { 'package.json': manifest });
}

const renderAll = (folder) => JSON.parse(succeed(folder, 'render', '--json'));

async function serveCatalog(t, folder) {
  const out = tempFolder();
  succeed(folder, 'build', '--out', out);
  return `${await listen(t, express().use('/site', express.static(out)))}/site`;
}

describe('@tacc/core-styles', () => {
  // It is not a dev dependency, since its peers conflict with roux's dependencies.
  const library = shared(() => {
    const cwd = tempFolder();
    const tarball = output('npm', ['pack', '--silent', '@tacc/core-styles@2.54.1'], { cwd }).trim();
    output('tar', ['xzf', tarball], { cwd });
    const folder = path.join(cwd, 'package');
    const configFile = path.join(folder, 'fractality.config.js');
    const [expected] = renderWithFractal(configFile);
    const { report } = adopt(folder);

    followReport(folder, report, 'helpers');
    const calls = fs.readFileSync(configFile, 'utf8').match(/^engine\.handlebars\.[^]*?^\}\);/gm);
    write(folder, {
      'roux-helpers.cjs': `exports.register = (handlebars) => {
        const engine = { handlebars };
        ${calls.join('\n')}
      };`,
    });
    return { folder, expected, report };
  });

  test("all 262 variants have Fractal's HTML", () => {
    const { folder, expected, report } = library();
    assert.match(report, /Code registers helpers \(eq, has, ifno, default\)/);
    assert.equal(expected.length, 262);
    assertSameVariants(renderAll(folder), expected, '@tacc/core-styles');
  });

  test('unknown-parameter reports only arguments that their target never mentions', () => {
    const { folder } = library();
    const found = succeed(folder, 'check').matchAll(
      /"@tacc\/core-styles\/(.*?)" never reads "(.*?)"/g,
    );
    const targets = Object.fromEntries(Array.from(found, ([, target, name]) => [name, target]));
    assert.deepEqual(Object.keys(targets), ['is-from-desinger', 'noCite']);
    for (const [name, target] of Object.entries(targets)) {
      const file = resolveRequestSync(`@tacc/core-styles/${target}`, 'handlebars', {
        from: path.join(folder, 'src/lib/_imports/settings/color/color.hbs'),
      });
      assert.doesNotMatch(fs.readFileSync(file, 'utf8'), new RegExp(`${name}|\\{\\{#?>`));
    }
  });

  browserTest('the catalog has its layout, styles and fonts', async (page, t) => {
    const url = await serveCatalog(t, library().folder);
    const failed = [];
    page.on('response', (response) => response.ok() || failed.push(response.url()));
    // One of its fonts is on another host.
    await page.route(/favicon|fonts\.googleapis/, (route) =>
      route.fulfill({ contentType: 'text/css' }),
    );
    await page.goto(`${url}/components/c-button/variant-primary.html`);
    const button = page.locator('main#demo .c-button--primary').first();
    assert.equal(await styleOf(button, 'backgroundColor'), 'rgb(0, 51, 153)');
    assert.deepEqual(failed, []);
  });
});

describe('govuk-frontend', () => {
  const library = shared(() => {
    const folder = unchangedCopyOf('govuk-frontend');
    return { folder, ...adopt(folder) };
  });

  test('all 725 fixtures give their own HTML', () => {
    const { folder, report, changed } = library();
    assert.deepEqual(changed, ['package.json']);
    assert.match(report, /^725 of 725 variants render/m);
    const results = renderAll(folder).filter(({ variant }) => variant !== null);
    const names = new Set(results.map(({ ingredientPath }) => path.basename(ingredientPath)));
    const fixtures = [...names].flatMap(
      (name) => require(path.join(folder, 'dist/govuk/components', name, 'fixtures.json')).fixtures,
    );
    assert.deepEqual(
      results.map(({ html }) => html.trim()),
      fixtures.map(({ html }) => html.trim()),
    );
  });

  browserTest('the catalog has its styles', async (page, t) => {
    await page.goto(`${await serveCatalog(t, library().folder)}/button/preview.html`);
    assert.equal(await styleOf(page.getByRole('button'), 'backgroundColor'), 'rgb(15, 122, 82)');
  });
});

describe('@civictheme/sdc', () => {
  const library = shared(() => {
    const folder = unchangedCopyOf('@civictheme/sdc');
    const { report, changed } = adopt(folder);
    followReport(folder, report, 'templates');
    write(folder, {
      'roux-setup.cjs': CIVIC_SETUP,
      'twig.cjs': CIVIC_SETUP,
      'node_modules/drupal-attribute': link(path.join(ROOT, 'node_modules/drupal-attribute')),
    });
    return { folder, changed };
  });

  test('every copied story gives the HTML of twig.js', () => {
    const { folder, changed } = library();
    assert.deepEqual(changed, ['package.json']);
    const root = path.join(folder, 'components');
    const { render } = plainTwig({ path: folder, root });
    const stories = renderAll(folder).filter(({ variant }) => variant !== null);
    assert.ok(stories.length > 100);
    for (const { ingredientPath, variant, html } of stories) {
      const own = path.join(root, ingredientPath.replace('@civictheme/sdc/', ''));
      const data = require(path.join(own, `stories/${variant}.json`));
      assert.equal(
        html,
        render(path.join(own, `${path.basename(own)}.twig`), data),
        ingredientPath,
      );
    }
  });

  browserTest('the catalog has its styles and scripts', async (page, t) => {
    // Its fonts are on another host.
    await page.route(/fonts\.googleapis\.com/, (route) =>
      route.fulfill({ contentType: 'text/css' }),
    );
    await page.goto(`${await serveCatalog(t, library().folder)}/01-atoms/button/preview.html`);
    const button = page.locator('.ct-button[data-button="true"]');
    assert.equal(await styleOf(button, 'backgroundColor'), 'rgb(0, 105, 143)');
  });
});
