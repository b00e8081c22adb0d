// What really changed, found the slow way: with a full catalog and a plain screenshot of every page.

const fs = require('node:fs');
const express = require('express');
const { chromium } = require('playwright-core');
const { STATIC_URLS } = require('../../dist/preview/catalog/page-urls');
const { executablePath } = require('./chromium');
const { runCli } = require('./cli');
const { listen } = require('./serve');
const { runJson } = require('./testing');
const { tempFolder } = require('./tree');

/** Returns a function that gives the `html` and the `picture` of each of a pantry's variants. */
async function photographer(t) {
  // Redrawing only part of a tile can change its antialiasing from one run to the next.
  const args = ['--disable-gpu', '--disable-partial-raster'];
  const browser = await chromium.launch({ executablePath, args });
  t.after(() => browser.close());
  return async (folder) => {
    const site = tempFolder();
    const built = await runCli(folder, 'build', '--out', site);
    if (built.status !== 0) throw new Error(built.stderr);
    const url = await listen(t, express().use(express.static(site)));
    const { results } = await runJson(folder, 'render');
    const page = await browser.newPage();
    for (const [key, result] of Object.entries(results)) {
      const [, name, variant] = /^([^:]*)(?::(.*))?$/s.exec(key);
      await page.goto(`${url}/${STATIC_URLS.preview(name, { variant })}`);
      result.picture = await page.screenshot({ fullPage: true, animations: 'disabled' });
    }
    await page.close();
    fs.rmSync(site, { recursive: true });
    return results;
  };
}

/** The status that `roux diff` should give each variant that differs. */
function statusesBetween(before, after) {
  const entries = Object.keys({ ...before, ...after }).flatMap((key) => {
    const [old, current] = [before[key], after[key]];
    if (!old || !current) return [[key, old ? 'removed' : 'added']];
    return old.html === current.html && old.picture.equals(current.picture)
      ? []
      : [[key, 'changed']];
  });
  return Object.fromEntries(entries);
}

module.exports = { photographer, statusesBetween };
