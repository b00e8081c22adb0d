const fs = require('node:fs');
const path = require('node:path');
const markdownIt = require('markdown-it');
const { ROOT } = require('./tree');

/** The fenced code of a page, as `{ info, content }`. */
const fencesOf = (page) =>
  markdownIt()
    .parse(fs.readFileSync(path.join(ROOT, page), 'utf8'), {})
    .filter(({ type }) => type === 'fence');

/** The snippets of a page that start with a `// file-name` comment, by that name. */
const snippetsOf = (page) =>
  Object.fromEntries(
    fencesOf(page).flatMap(({ content }) => {
      const [, name] = /^\/\/ ([\w.-]+)\n/.exec(content) ?? [];
      return name ? [[name, content]] : [];
    }),
  );

module.exports = { fencesOf, snippetsOf };
