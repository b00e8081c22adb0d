// The script resolver: which file an `import` or a `require` means, in each tool that may load it.

import { isBuiltin } from 'node:module';
import path from 'node:path';
import { splitRequest } from '../../core/model/ingredient-path';
import { EXTENSIONS, isTypeScript } from '../../core/model/languages';
import { splitQuery } from '../../core/resolution/specifier';
import { childPath } from '../../fs/disk';
import { Memo, memoizedRealPath } from '../../fs/memo';
import { typeScriptSourcesOf, type Tool } from '../package-resolver';
import type { ReferenceKind } from '../reference';
import {
  FileFinder,
  installedPackageOf,
  merged,
  type Found,
  type Request,
  type Resolver,
} from '../resolver';
import { isLocal, isRelative } from '../specifier';
import { jsxImportSourceIn } from '../tsconfig';

const MODULE_EXTENSIONS = ['', ...EXTENSIONS.javaScript, '.json', '.css'];

export const scriptResolver: Resolver = {
  parse(reference, importer) {
    const {
      request: path,
      key: entryPoint = 'javaScript',
      query,
    } = splitQuery(reference.specifier);
    if (!isLocal(path)) return undefined;
    const isData = reference.isData || (/[?&](raw|url)\b/.test(query) && !/worker/.test(query));
    const suffix = reference.specifier.slice(path.length);
    return { reference, importer, path, suffix, entryPoint, isData };
  },

  candidates: (base, kind) =>
    [base, childPath(base, 'index')].flatMap((stem) =>
      scriptCandidates(stem, kind).map((file) => [file]),
    ),

  resolvePath: (request, finder) =>
    isRelative(request.path) ? resolve(request.path, request, finder) : undefined,

  resolveBare(request, finder) {
    const found = resolve(request.path, request, finder);
    return isBuiltin(request.path) ? { ...found, isIgnored: true } : found;
  },

  resolveInPackage(request, { folder, manifest }, finder) {
    const subpath = `./${splitRequest(request.path).segments.join('/')}`;
    return resolve(
      manifest.exports === undefined ? subpath : request.path,
      request,
      finder,
      folder,
    );
  },

  explainNotFound: (name) => [
    `the package "${name}" is not installed`,
    'Install it, or correct the name.',
  ],
};

/** For running a module in Node, where Node's own resolution fails: `./x` for `x.ts`, or `paths`. */
export function resolveForNode(
  specifier: string,
  importer: string,
  isRequire: boolean,
): string | undefined {
  const { packages, memo } = FileFinder.for(new Memo());
  const conditions = [isRequire ? 'require' : 'import'];
  const [file] = packages.resolve(specifier, path.dirname(importer), 'node', conditions).files;
  return file && memoizedRealPath(memo, file);
}

/** Every file that some tool may take `name` for. */
export function scriptCandidates(name: string, kind: ReferenceKind): string[] {
  const names = MODULE_EXTENSIONS.map((extension) => name + extension);
  if (kind === 'type') names.push(`${name}.d.ts`);
  return names.concat(typeScriptSourcesOf(name, kind === 'type'));
}

/** The module that a script's JSX compiles to an import of, if its `tsconfig.json` names one. */
export function jsxRuntimeOf(file: string, finder: FileFinder): string | undefined {
  if (!/\.[jt]sx$/.test(file)) return undefined;
  const configs = finder.packages.configFilesOf(path.dirname(file));
  const existing = configs.filter((each) => finder.listings.isFile(each));
  const name = jsxImportSourceIn(existing, finder.memo);
  return name && `${name}/jsx-runtime`;
}

function resolve(
  specifier: string,
  { reference: { kind, isRequire }, importer }: Request,
  finder: FileFinder,
  folder = path.dirname(importer),
): Found {
  const only = onlyCandidate(specifier, kind, folder, finder);
  if (only) return { files: [only] };

  const as = (tool: Tool, name = specifier, ...conditions: string[]): Found =>
    finder.packages.resolve(name, folder, tool, [isRequire ? 'require' : 'import', ...conditions]);
  const browser = as('browser');
  const results = [browser, as('node')];
  const isFound = (): boolean => results.some(({ files }) => files.length > 0);

  // An application may set a condition, such as `source`, to get a linked package's sources.
  const isInstalled = browser.files.some((file) =>
    installedPackageOf(memoizedRealPath(finder.memo, file)),
  );
  if (!isRelative(specifier) && !browser.error && !isInstalled) {
    for (const condition of finder.packages.customConditionsOf(browser)) {
      results.push(as('browser', specifier, condition));
    }
  }
  // TypeScript drops an import that is only used for types, even if it is not marked as one.
  if (kind === 'type' || (isTypeScript(importer) && !isFound())) {
    results.push(as('types'));
    if (!isRelative(specifier) && !isFound()) {
      results.push(as('types', `@types/${specifier.replace(/^@([^/]+)\//, '$1__')}`));
    }
  }
  return merged(results);
}

/** A fast path: if just one file fits a relative specifier, every tool resolves to it. */
function onlyCandidate(
  specifier: string,
  kind: ReferenceKind,
  from: string,
  { listings, packages }: FileFinder,
): string | undefined {
  if (!isRelative(specifier) || /[/.]$/.test(specifier)) return undefined;
  const base = path.resolve(from, specifier);
  const folder = path.dirname(base);
  const names = scriptCandidates(path.basename(base), kind).filter((name) =>
    listings.entryIn(folder, name)?.isFile(),
  );
  const isOnly = names.length === 1 && !packages.hasReplacements(folder);
  return isOnly ? childPath(folder, names[0]!) : undefined;
}
