// The style resolver: which file `@use`, `@forward`, `@import` and `load-css` mean.
// The checker, previews, `roux/sass` and the Vite plugin all resolve through it.

import path from 'node:path';
import type { PackageRoot } from '../../core/declarations/manifest';
import { splitRequest } from '../../core/model/ingredient-path';
import { EXTENSIONS, hasExtension } from '../../core/model/languages';
import { sassRequest } from '../../core/resolution/specifier';
import { childPath } from '../../fs/disk';
import type { ReferenceKind } from '../reference';
import { merged, type FileFinder, type Found, type Resolver } from '../resolver';
import { isLocal } from '../specifier';
import { urlResolver } from '../url-resolver';

export function isPackageUrl(url: string): boolean {
  return url.startsWith('pkg:');
}

/** A Sass URL without `pkg:`, `~` or percent escapes. */
export function pathOfUrl(url: string): string {
  return sassRequest(url.replace(/^pkg:/, ''));
}

export const sassResolver = {
  parse(reference, importer) {
    const { specifier } = reference;
    const path = pathOfUrl(specifier);
    const request = { reference, importer, path, suffix: '', entryPoint: 'sass' };
    return isLocal(path) ? { ...request, isPackageUrl: isPackageUrl(specifier) } : undefined;
  },

  candidates,

  resolvePath: (request, finder) =>
    request.isPackageUrl ? undefined : finder.besideImporter(request, candidates),

  resolveBare: ({ path: specifier, importer, reference }, finder) =>
    specifier.startsWith('#')
      ? resolveMapped(specifier, reference.kind, path.dirname(importer), finder)
      : { files: [] },

  /** Sass treats a package as a folder on a load path, while bundlers and `pkg:` read its manifest. */
  resolveInPackage({ path: specifier, reference: { kind }, isPackageUrl }, packageRoot, finder) {
    const { segments } = splitRequest(specifier);
    const base = path.join(packageRoot.folder, ...segments);
    const byPath = (): Found => finder.firstOf(base, candidates(base, kind));
    const byManifest = (): Found => resolveByManifest(specifier, kind, packageRoot, finder);
    const [first, second] =
      isPackageUrl || segments.length === 0 ? [byManifest, byPath] : [byPath, byManifest];
    const found = first();
    return found.files.length > 0 ? found : second();
  },

  explainNotFound: urlResolver.explainNotFound,
} satisfies Resolver;

/** Resolves by a package's `exports`, or else by its `sass`, `style` or `main` field. */
export function resolveByManifest(
  specifier: string,
  kind: ReferenceKind,
  { folder, manifest }: PackageRoot,
  finder: FileFinder,
): Found {
  const exported = manifest.exports !== undefined && resolveMapped(specifier, kind, folder, finder);
  const isFound = exported && exported.files.length > 0;
  if (isFound || splitRequest(specifier).segments.length > 0) return exported || { files: [] };
  return resolveSheet('./', folder, finder);
}

/** Sass looks each candidate up in `exports` or `imports`: https://sass-lang.com/documentation/at-rules/use/#node-js-package-importer */
function resolveMapped(
  specifier: string,
  kind: ReferenceKind,
  folder: string,
  finder: FileFinder,
): Found {
  const results: Found[] = [];
  const isRoot = specifier[0] !== '#' && splitRequest(specifier).segments.length === 0;
  const names = isRoot ? indexCandidates(specifier, kind) : candidates(specifier, kind);
  for (const name of new Set([specifier, ...names.flat()])) {
    results.push(resolveSheet(name.replaceAll(path.sep, '/'), folder, finder));
    if (results.at(-1)!.files.length > 0) break;
  }
  return merged(results);
}

function resolveSheet(specifier: string, folder: string, { packages }: FileFinder): Found {
  return merged([packages.resolve(specifier, folder, 'sass')], (file) =>
    hasExtension(file, 'sass'),
  );
}

function candidates(base: string, kind: ReferenceKind): string[][] {
  return [
    ...filesFor(path.dirname(base), path.basename(base), kind),
    ...indexCandidates(base, kind),
  ];
}

function indexCandidates(folder: string, kind: ReferenceKind): string[][] {
  return filesFor(folder, 'index', kind);
}

/** https://sass-lang.com/documentation/at-rules/use/#finding-the-module */
function filesFor(folder: string, name: string, kind: ReferenceKind): string[][] {
  const written = EXTENSIONS.sass.find((extension) => name.endsWith(extension));
  const stem = written ? name.slice(0, -written.length) : name;
  const ranks = written ? [[written]] : [['.scss', '.sass'], ['.css']];
  return (kind === 'import' ? [`${stem}.import`, stem] : [stem]).flatMap((each) =>
    ranks.map((extensions) =>
      extensions.flatMap((extension) => [
        childPath(folder, each + extension),
        childPath(folder, `_${each}${extension}`),
      ]),
    ),
  );
}
