// Holds the imports in `src` to the table in docs/architecture.md, which is their one statement.

const fs = require('node:fs');
const path = require('node:path');

const page = fs.readFileSync(path.join(__dirname, 'docs/architecture.md'), 'utf8');
const foldersIn = (cell) => [...cell.matchAll(/`([\w/-]+)`/g)].map(([, folder]) => folder);
const rows = [...page.matchAll(/^\| `([\w/-]+)` +\|.*\|(.*)\|$/gm)];
const direct = new Map(rows.map(([, folder, cell]) => [folder, foldersIn(cell)]));

const allowedIn = (folder) => [folder, ...direct.get(folder).flatMap(allowedIn)];

/** The files of a folder, but for those of its subfolders that have a row of their own. */
function filesOf(folder) {
  const inner = [...direct.keys()].filter((each) => each.startsWith(`${folder}/`));
  return `^src/${inner.map((each) => `(?!${each}/)`).join('')}${folder}/`;
}

const everyFolder = [...direct.keys()].map(filesOf);

module.exports = {
  forbidden: [
    ...[...direct.keys()].map((folder) => ({
      name: `${folder}-imports`,
      from: { path: filesOf(folder) },
      to: { path: '^src/', pathNot: [...new Set(allowedIn(folder))].map(filesOf) },
    })),
    {
      name: 'sdk-imports',
      from: { path: '^src/index\\.ts$' },
      to: { path: '^src/', pathNot: allowedIn('resolution').map(filesOf) },
    },
    {
      name: 'folder-without-a-row',
      from: { pathNot: [...everyFolder, '^src/index\\.ts$'] },
      to: {},
    },
    { name: 'circle', from: {}, to: { circular: true } },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: { includeOnly: '^src/', tsPreCompilationDeps: true },
};
