// Resolves what a bundler treats as a URL: `url()`, a plain CSS `@import`, and `new URL()` in a script.

import path from 'node:path';
import { splitRequest } from '../core/model/ingredient-path';
import { hasExtension } from '../core/model/languages';
import { sassRequest } from '../core/resolution/specifier';
import { scriptCandidates } from './javascript/resolve';
import type { ReferenceKind } from './reference';
import { merged, type FileFinder, type Found, type Resolver } from './resolver';
import { isLocal, splitUrl } from './specifier';

export const urlResolver = {
  parse(reference, importer) {
    const { kind, specifier, isData } = reference;
    // An `@import` of a fragment makes no sense, so there a leading `#` is a key of `imports`.
    const hash = kind === 'css-import' && specifier.startsWith('#') ? '#' : '';
    const [written, suffix] = splitUrl(specifier.slice(hash.length));
    const path = sassRequest(hash + written);
    const entryPoint = kind === 'url' ? 'assets' : 'sass';
    return isLocal(path) ? { reference, importer, path, suffix, entryPoint, isData } : undefined;
  },

  candidates,

  resolvePath: (request, finder) => finder.besideImporter(request, candidates),

  resolveBare: (request, finder) =>
    resolveAsBundler(request.path, path.dirname(request.importer), finder),

  resolveInPackage(request, { folder, manifest }, finder) {
    const subpath = splitRequest(request.path).segments.join('/');
    const specifier = manifest.exports === undefined ? subpath === '' && './' : request.path;
    const found = specifier && resolveAsBundler(specifier, folder, finder);
    if (found && found.files.length > 0) return found;
    const base = path.join(folder, subpath);
    return finder.firstOf(base, candidates(base, request.reference.kind));
  },

  explainNotFound: (name) => [
    `there is no such file, and no package "${name}"`,
    'Install it, or correct the name.',
  ],
} satisfies Resolver;

function candidates(base: string, kind: ReferenceKind): string[][] {
  if (kind === 'css-import') return [[base], [`${base}.css`]];
  // A worker's URL gets its extension as an import does.
  const mayBeScript = /^(\.[cm]?jsx?)?$/.test(path.extname(base));
  return mayBeScript ? scriptCandidates(base, kind).map((file) => [file]) : [[base]];
}

/** A package's script is never the answer. */
function resolveAsBundler(specifier: string, folder: string, { packages }: FileFinder): Found {
  const results = (['browser', 'css'] as const).map((tool) =>
    packages.resolve(specifier, folder, tool),
  );
  return merged(results, (file) => !hasExtension(file, 'javaScript'));
}
