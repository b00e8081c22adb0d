// The baselines for `initialize`. Their source also runs in new processes, so keep them self-contained.

const fs = require('node:fs');

/** The least that any walk must do: one `readdirSync` for each group and ingredient folder. */
function bareReads(folder, found = []) {
  const entries = fs.readdirSync(folder, { withFileTypes: true });
  if (entries.some((entry) => entry.name === 'ingredient.md')) found.push(folder);
  else
    for (const entry of entries)
      if (entry.isDirectory()) bareReads(`${folder}/${entry.name}`, found);
  return found;
}

function crawl(folder) {
  return new (require('fdir').fdir)()
    .withRelativePaths()
    .filter((file) => file.endsWith('ingredient.md'))
    .crawl(folder)
    .withPromise();
}

module.exports = { bareReads, crawl };
