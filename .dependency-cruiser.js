// Which folder of `src` may import which. A folder may also import all that those may import.
const LAYERS = {
  async: [],
  fs: ['async'],
  'fs/transaction': ['core/model'],
  'core/model': ['fs'],
  'core/declarations': ['core/model'],
  'core/discovery': ['core/declarations'],
  'core/resolution': ['core/discovery'],
  'core/deep-imports': ['core/model'],
  assets: ['core/resolution'],
  markdown: ['core/model'],
  search: ['markdown'],
  languages: ['assets'],
  examples: ['languages'],
  'analysis/exports-map': ['core/discovery', 'fs/transaction'],
  'analysis/graph': ['examples'],
  'analysis/parameters': ['analysis/graph', 'markdown'],
  'analysis/check': ['analysis/parameters', 'analysis/exports-map'],
  'analysis/application': ['analysis/check'],
  analysis: ['analysis/application'],
  adapters: ['analysis/application'],
  'analysis/fix': ['analysis/check'],
  'analysis/move': ['analysis/fix'],
  'analysis/adopt': ['analysis/fix', 'search'],
  'preview/render': ['adapters'],
  'preview/catalog': ['preview/render', 'search'],
  'preview/server': ['preview/catalog'],
  'preview/static': ['preview/catalog'],
  'preview/browser': ['search'],
  preview: ['preview/server', 'preview/static'],
  testing: ['preview/static'],
  cli: ['analysis/move', 'analysis/adopt', 'preview', 'testing'],
};

const folders = Object.keys(LAYERS);
const allowedIn = (folder) => [...new Set([folder, ...LAYERS[folder].flatMap(allowedIn)])];

/** The files of a folder, except those of subfolders that are layers themselves. */
function filesOf(folder) {
  const inner = folders.filter((each) => each.startsWith(`${folder}/`));
  return `^src/${inner.map((each) => `(?!${each}/)`).join('')}${folder}/`;
}

module.exports = {
  forbidden: [
    ...folders.map((folder) => ({
      name: `${folder}-imports`,
      from: { path: filesOf(folder) },
      to: { path: '^src/', pathNot: allowedIn(folder).map(filesOf) },
    })),
    {
      name: 'sdk-imports',
      from: { path: '^src/index\\.ts$' },
      to: { path: '^src/', pathNot: allowedIn('core/resolution').map(filesOf) },
    },
    {
      name: 'folder-without-a-layer',
      from: { pathNot: [...folders.map(filesOf), '^src/index\\.ts$'] },
      to: {},
    },
    { name: 'no-circular', from: {}, to: { circular: true } },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: { includeOnly: '^src/', tsPreCompilationDeps: true },
};
