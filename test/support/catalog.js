const fs = require('node:fs');
const path = require('node:path');
const express = require('express');
const { buildCatalog, createPreview } = require('roux/preview');
const { get, listen, oddPantry, servePreview } = require('./serve');
const { tempFolder } = require('./tree');

const SUB_PATH = '/deep/down';

/** Two ways to put a pantry's catalog under a sub-path. Each gives the URLs of its pages. */
const HOSTS = {
  async live(t, pantry) {
    const preview = await createPreview(pantry);
    t.after(preview.close);
    const base = (await listen(t, express().use(SUB_PATH, preview.middleware))) + SUB_PATH;
    return { home: `${base}/`, docs: (name) => `${base}/${name}/docs` };
  },
  async static(t, pantry) {
    const out = tempFolder();
    await buildCatalog({ ...pantry, out });
    const files = express.static(out, { index: false });
    const base = (await listen(t, express().use(SUB_PATH, files))) + SUB_PATH;
    return { home: `${base}/index.html`, docs: (name) => `${base}/${name}/docs.html` };
  },
};

/** Serves the pantry `ui`. `main` gives the part of a page that is its own. */
async function serveCatalog(t, byName, otherFiles) {
  const pantry = oddPantry(byName, otherFiles);
  const url = await servePreview(t, pantry);
  const ask = (route) => get(url, route);
  const main = async (route) => /<main.*?>([^]*)<\/main>/.exec((await ask(route)).body)[1];
  return { pantry, ask, main };
}

/** Builds a site, and gives its files' names and a way to read them. */
async function builtCatalog(pantry) {
  const out = tempFolder();
  const written = await buildCatalog({ ...pantry, out });
  return {
    names: written.map((file) => path.relative(out, file).replaceAll(path.sep, '/')),
    read: (name) => fs.readFileSync(path.join(out, name), 'utf8'),
  };
}

const ENTITIES = { lt: '<', gt: '>', amp: '&', quot: '"', '#x27': "'", '#x3D': '=', '#x60': '`' };

const textOf = (html) =>
  html.replace(/<[^>]*>/g, '').replace(/&(#?\w+);/g, (_, name) => ENTITIES[name]);

/** The text of what `pattern` captures, each time. */
const captured = (html, pattern) => Array.from(html.matchAll(pattern), ([, each]) => textOf(each));

module.exports = { HOSTS, serveCatalog, builtCatalog, textOf, captured };
