const assert = require('node:assert/strict');
const path = require('node:path');
const { globSync } = require('glob');
const { executablePath } = require('../support/chromium');
const { BIN, roux } = require('../support/cli');
const { commitAll } = require('../support/git');
const { govukSample } = require('../support/libraries');
const { output } = require('../support/run');
const { edit, link, ROOT, tree } = require('../support/tree');
const { race, report, heading } = require('./measure');

const COUNT = 100;

/** A Playwright project with one `toHaveScreenshot` for each named variant of a built catalog. */
function playwrightProject(library) {
  const config = {
    fullyParallel: true,
    workers: '100%',
    reporter: 'dot',
    use: {
      baseURL: 'http://127.0.0.1:4791',
      launchOptions: { executablePath, args: ['--disable-gpu'] },
    },
    webServer: { command: 'node serve.js', port: 4791 },
  };
  const folder = tree({
    node_modules: link(path.join(ROOT, 'node_modules')),
    'playwright.config.js': `module.exports = ${JSON.stringify(config)};`,
    'serve.js': `const express = require('express');
      express().use(express.static('site')).listen(4791, '127.0.0.1');`,
    'variants.spec.js': `const { test, expect } = require('@playwright/test');
      for (const file of require('glob').globSync('*/variant-*.html', { cwd: 'site' }).sort())
        test(file, async ({ page }) => {
          await page.goto(file);
          await expect(page).toHaveScreenshot({ fullPage: true });
        });`,
  });
  output(process.execPath, [BIN, 'build', '--out', path.join(folder, 'site')], { cwd: library });
  assert.equal(globSync('site/*/variant-*.html', { cwd: folder }).length, COUNT);
  const cli = require.resolve('@playwright/test/cli');
  return (...args) => output(process.execPath, [cli, 'test', ...args], { cwd: folder });
}

/** Runs `roux diff` after one edit, and checks the ingredients that it reports. */
function diffAfter(change, expected) {
  const library = govukSample(COUNT);
  edit(commitAll(library.path), ...change);
  return () => {
    const changed = JSON.parse(roux(library.path, 'diff', 'HEAD', '--json').stdout)
      .filter(({ status }) => status === 'changed')
      .map(({ ingredientPath }) => path.basename(ingredientPath));
    assert.deepEqual(new Set(changed), new Set(expected ?? library.names));
  };
}

module.exports = async () => {
  const playwright = playwrightProject(govukSample(COUNT).path);
  playwright('--update-snapshots');
  const tagEdit = ['dist/govuk/components/tag/_mixin.scss', 'tint-80', 'tint-50'];
  const pageEdit = ['preview.scss', 'utilities";', 'utilities";\nhtml { background: #eee; }'];
  const times = await race(
    {
      Playwright: () => playwright(),
      one: diffAfter(tagEdit, ['phase-banner', 'tag', 'task-list']),
      all: diffAfter(pageEdit),
    },
    3,
  );
  heading(`roux diff of ${COUNT} variants of GOV.UK Frontend, against toHaveScreenshot`, times);
  report('an edit to one component', times.one / times.Playwright, '× the time', { atMost: 0.25 });
  report('an edit that changes all', times.all / times.Playwright, '× the time', { atMost: 1 });
};
