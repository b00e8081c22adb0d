// Rolldown plugins that decide which imports stay `require` calls in `dist`.

import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';

const { dependencies, peerDependencies, devDependencies } = JSON.parse(
  fs.readFileSync('package.json', 'utf8'),
);

const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

const isInstalledWithRoux = (specifier) =>
  isBuiltin(specifier) || packageOf(specifier) in { ...dependencies, ...peerDependencies };

const libraryFileOf = (specifier) => `libraries/${specifier.match(/\w+/g).join('-')}.js`;

/** Rolldown makes the path relative to the importing chunk, as if `dist` were `src`. */
const externalFile = (file) => ({ id: path.resolve('src', file), external: 'relative' });

/**
 * Leaves packages and `require` calls out of the bundle. roux calls `require` inside a function to
 * load a module on first use, and a bundler would move that load to the top of the file.
 *
 * A dev dependency is redirected to `dist/libraries`, and its specifier is added to `libraries`.
 * `entries` are the modules of `src` that get a file of their own.
 */
export const keepRequires = (libraries, entries) => ({
  name: 'keep-requires',
  async resolveId(specifier, importer, { kind }) {
    if (!importer) return null;
    if (specifier.startsWith('.')) {
      if (kind !== 'require-call') return null;
      const resolved = await this.resolve(specifier, importer);
      if (!resolved) this.error(`Cannot resolve ${specifier} from ${importer}.`);
      const name = path.relative('src', resolved.id).replaceAll(path.sep, '/');
      if (name.endsWith('.ts') && !entries.includes(name))
        this.error(`${importer} requires ${name}, so that needs a file of its own.`);
      return externalFile(resolved.id.replace(/\.ts$/, '.js'));
    }
    if (isInstalledWithRoux(specifier)) return false;
    if (!(packageOf(specifier) in devDependencies)) {
      this.error(`${importer} imports ${specifier}, which is not in package.json.`);
    }
    libraries.add(specifier);
    return externalFile(libraryFileOf(specifier));
  },
});

const ENTRY_PREFIX = '\0library:';

/** Adds an entry for each of `libraries`, which exports what `require(specifier)` returns. */
export const libraryEntries = (libraries) => ({
  name: 'library-entries',
  options: (options) => ({ ...options, input: [] }),
  buildStart() {
    for (const specifier of [...libraries].sort()) {
      const fileName = libraryFileOf(specifier);
      this.emitFile({ type: 'chunk', id: ENTRY_PREFIX + specifier, fileName });
    }
  },
  resolveId: (id) => (id.startsWith(ENTRY_PREFIX) ? id : null),
  load: (id) =>
    id.startsWith(ENTRY_PREFIX)
      ? `module.exports = require('${id.slice(ENTRY_PREFIX.length)}');`
      : null,
});
