const fs = require('node:fs');
const path = require('node:path');
const { after } = require('node:test');
const express = require('express');
const { buildCatalog, createPreview } = require('roux/preview');
const { get, listen, oddPantry, servePreview } = require('./serve');
const { tempFolder } = require('./tree');

const SUB_PATH = '/deep/down';

const cleanUps = [];
after(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));

/** A set-up that runs once, on first use, and is cleaned up after the file's last test. */
function shared(setUp) {
  let result;
  return () => (result ??= setUp({ after: (cleanUp) => cleanUps.push(cleanUp) }));
}

/** Each serves a pantry's catalog under a sub-path, and returns the URLs of its pages. */
const HOSTS = {
  async live(t, pantry) {
    const preview = await createPreview(pantry);
    t.after(preview.close);
    const base = (await listen(t, express().use(SUB_PATH, preview.middleware))) + SUB_PATH;
    return { url: base, home: `${base}/`, docs: (name) => `${base}/${name}/docs` };
  },
  async static(t, pantry) {
    const out = tempFolder();
    await buildCatalog({ ...pantry, out });
    const files = express.static(out, { index: false });
    const base = (await listen(t, express().use(SUB_PATH, files))) + SUB_PATH;
    return { home: `${base}/index.html`, docs: (name) => `${base}/${name}/docs.html` };
  },
};

/** Serves the pantry `ui`. `main(route)` returns the content of a page's `<main>`. */
async function serveCatalog(t, byName, otherFiles) {
  const pantry = oddPantry(byName, otherFiles);
  const url = await servePreview(t, pantry);
  const ask = (route) => get(url, route);
  const main = async (route) => /<main.*?>([^]*)<\/main>/.exec((await ask(route)).body)[1];
  return { pantry, ask, main };
}

/** Builds a site, and returns its file names and a function that reads them. */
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

/** The text that `pattern` captures in each match. */
const captured = (html, pattern) => Array.from(html.matchAll(pattern), ([, each]) => textOf(each));

module.exports = { HOSTS, shared, serveCatalog, builtCatalog, textOf, captured };
