const fs = require('node:fs');
const path = require('node:path');
const markdownIt = require('markdown-it');
const { ROOT } = require('./tree');

/** The Markdown tokens of a page, which is named by its path from the repository's root. */
const tokensOf = (page) =>
  markdownIt({ html: true }).parse(fs.readFileSync(path.join(ROOT, page), 'utf8'), {});

/** The code blocks of a page, as `{ info, content }`. */
const fencesOf = (page) => tokensOf(page).filter(({ type }) => type === 'fence');

/** The file name in a snippet's first line: `// main.js` or `{{! page.hbs }}`. */
const fileNameOf = (content) => /^(?:\/\/|\{\{!) ([\w./-]+)(?: \}\})?\n/.exec(content)?.[1];

/** The code blocks of a page that start with a file name, by that name. */
const snippetsOf = (page) =>
  Object.fromEntries(
    fencesOf(page)
      .map(({ content }) => [fileNameOf(content), content])
      .filter(([name]) => name),
  );

module.exports = { tokensOf, fencesOf, fileNameOf, snippetsOf };
