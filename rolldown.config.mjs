// Builds `src` into `dist`. docs/contributing.md describes the output.

import path from 'node:path';
import { globSync } from 'glob';
import { defineConfig } from 'rolldown';
import { copyFiles, cssBundle } from './scripts/rolldown/assets.mjs';
import { keepRequires, libraryEntries } from './scripts/rolldown/externals.mjs';
import { licences } from './scripts/rolldown/licences.mjs';

const SDK_ENTRY = path.resolve('src/index.ts');
/** These go in `sdk.js`, or in the file of their one importer. Each file takes at least a block of disk. */
const MERGED = [
  'adapters/vite/!(index|node).ts',
  'analysis/adopt/!(plan|advice).ts',
  'analysis/adopt/fractal/**',
  'analysis/check/{composition,declaration,file,layout,parameter,publishing,unresolved}-rules.ts',
  'analysis/exports-map/ownership.ts',
  'analysis/graph/{affected,linker,starting-points}.ts',
  'analysis/move/!(plan).ts',
  'cli/!(main|program|adopt-*|terminal).ts',
  'core/{model,discovery}/*.ts',
  'core/resolution/!(config|resolve-import|specifier).ts',
  'fs/transaction/{apply,undo}.ts',
  'languages/{language,template-engine,handlebars/view,jinja/driver,jinja/tracing-files}.ts',
  'languages/{handlebars,jinja}/call.ts',
  'languages/javascript/{imports,usage,modules/parameter-decorators}.ts',
  'languages/sass/{scan,tokens}.ts',
  'preview/render/styles/{compiler,importers,postcss,styles}.ts',
  'preview/server/{site,watcher}.ts',
  'preview/static/output-folder.ts',
  'preview/catalog/{change-tracker,usage}.ts',
  'preview/render/{page-files,page-html,render-calls,sample}.ts',
  'testing/**/!(test|diff|junit).ts',
];
const modules = globSync('**/*.ts', {
  cwd: 'src',
  ignore: ['preview/browser/**', '**/*.d.ts', ...MERGED],
  posix: true,
});

/** The dev dependencies that `src` imports. The first build finds them, and the second bundles them. */
const libraries = new Set();
const collectLicences = licences('THIRD-PARTY-LICENSES.txt');

export default defineConfig([
  // Each module is an entry, so `dist` mirrors `src`, and `__dirname` means the same in both.
  {
    input: Object.fromEntries(modules.map((file) => [file.replace(/\.ts$/, ''), `src/${file}`])),
    platform: 'node',
    preserveEntrySignatures: 'allow-extension',
    plugins: [keepRequires(libraries, modules), copyFiles('**/*.hbs')],
    output: {
      dir: 'dist',
      cleanDir: true,
      format: 'cjs',
      exports: 'named',
      esModule: true,
      strict: true,
      sourcemap: true,
      comments: false,
      generatedCode: { symbols: false },
      chunkFileNames: '[name].js',
      // The SDK is one chunk, because Node takes longer to open many small files than to run them.
      codeSplitting: {
        groups: [
          {
            debugName: 'sdk',
            name: (id, graph) =>
              graph.getModuleInfo(id)?.importers.includes(SDK_ENTRY) ? 'sdk' : null,
          },
        ],
      },
    },
  },

  // Users install only the part of each library that roux uses.
  {
    platform: 'node',
    resolve: {
      alias: {
        // The `main` of jsonc-parser is UMD, whose `require` calls no bundler can follow.
        'jsonc-parser': 'jsonc-parser/lib/esm/main.js',
        // Babel needs these only for config files and browser targets, and roux uses neither.
        // They would leave `require` calls that a user's bundler cannot resolve.
        '@babel/preset-typescript': false,
        browserslist: false,
      },
    },
    plugins: [libraryEntries(libraries), collectLicences],
    output: {
      dir: 'dist',
      format: 'cjs',
      minify: true,
      chunkFileNames: 'libraries/shared-[hash].js',
    },
  },

  // The scripts and styles that run in a browser.
  ...['catalog', 'live', 'harness', 'report'].map((name) => ({
    input: `src/preview/browser/${name}.ts`,
    plugins: [
      ['catalog', 'report'].includes(name) && cssBundle(`preview/browser/${name}.css`),
      collectLicences,
    ],
    output: {
      dir: 'dist',
      format: 'iife',
      minify: true,
      entryFileNames: 'preview/browser/[name].js',
    },
  })),
]);
