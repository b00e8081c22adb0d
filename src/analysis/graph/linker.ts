import path from 'node:path';
import { splitAssetName } from '../../assets/asset-names';
import { findPublicFile } from '../../assets/public-files';
import type { Task } from '../../async/task';
import { enclosingPackage } from '../../core/declarations/manifest';
import { IngredientHasNoSuchEntrypointError } from '../../core/model/errors';
import { isTemplateFile } from '../../core/model/languages';
import type { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { lookUpLoaded, matchRequest, type RequestMatch } from '../../core/resolution/lookup';
import { fileOfMatch } from '../../core/resolution/resolve-request';
import { codeOf } from '../../fs/disk';
import { memoizedRealPath } from '../../fs/memo';
import { isSassLoad, isUrl, type Reference } from '../../languages/reference';
import {
  installedPackageOf,
  type FileFinder,
  type Found,
  type Request,
  type Resolver,
} from '../../languages/resolver';
import type { SearchPaths } from '../../languages/search-paths';
import type { Views } from '../../languages/views';
import { requestOf, type Link, type Resolution, type SourceFile, type SpecifierKind } from './link';
import type { IngredientNode, IngredientNodes } from './nodes';
import { resolveInPackages } from './packages';

/** The first is what a browser bundle gets. Any others are what other tools get, such as Node. */
type Resolutions = [Resolution, ...Resolution[]];

/** Resolves references as a build does: ingredient paths by the SDK, and the rest by their language. */
export class Linker {
  constructor(
    private readonly pantry: Pantry,
    private readonly nodes: IngredientNodes,
    readonly finder: FileFinder,
    readonly settings: Settings,
    /** Set in the graph of an application. */
    readonly views?: Views,
  ) {}

  *link(reference: Reference, source: SourceFile): Task<[Link, ...Link[]]> {
    const { kind } = reference;
    const resolver = source.language!.resolverFor(kind);
    const request = requestOf(reference, source);
    const searchPaths = kind === 'partial' || isSassLoad(kind) ? source.searchPaths : undefined;
    let results: Resolutions = [{ status: 'external', via: 'name' }];
    try {
      if (request) results = yield* this.#resolve(request, resolver, searchPaths);
    } catch (error) {
      results = [{ status: 'failed', via: 'name', error: expectCoded(error) }];
    }
    return results.map((each) => Object.assign(each, { reference })) as [Link, ...Link[]];
  }

  /** For a file that is known. The graph does not enter an installed package that is not a pantry. */
  *toFile(given: string, importer: string, via: SpecifierKind, isData?: boolean): Task<Resolution> {
    const file = memoizedRealPath(this.finder.memo, given);
    const target = yield* this.nodes.ownerOf(file);
    const installed = target ? undefined : installedPackageOf(file);
    // A page may extend such a package's layout, which renders ingredients in turn.
    const mayBeLayout = this.views && isTemplateFile(file);
    const isExternal = installed && installed !== installedPackageOf(importer) && !mayBeLayout;
    return isExternal ? { status: 'external', via } : { status: 'file', via, file, target, isData };
  }

  *#resolve(request: Request, resolver: Resolver, searchPaths?: SearchPaths): Task<Resolutions> {
    const { path: specifier, importer } = request;
    const byPath = resolver.resolvePath(request, this.finder);
    if (byPath?.files.length || byPath?.isIgnored)
      return yield* this.#toFiles(byPath, request, 'path');
    if (byPath) {
      const miss = { kind: 'file', base: path.resolve(importer, '..', specifier) } as const;
      return [{ status: 'missing', via: 'path', miss, consulted: byPath.consulted }];
    }

    const settings = { ...this.settings, from: importer };
    const declared =
      searchPaths && (yield* searchPaths.resolve(request, resolver, this.finder, settings));
    if (!declared) return yield* this.#resolveName(request, resolver, settings);

    const { files, base, consulted = [] } = declared;
    const results = yield* files.length > 0
      ? this.#toFiles(declared, request, 'alias')
      : this.#resolveName(request, resolver, settings);
    const [first] = results;
    if (files.length > 0) first.expanded = base;
    else first.consulted = [...consulted, ...(first.consulted ?? [])];
    if (first.miss && declared.isAlias) first.miss = { kind: 'file', base };
    return results;
  }

  /** An ingredient path, or else a package's name. */
  *#resolveName(request: Request, resolver: Resolver, settings: Settings): Task<Resolutions> {
    const { path: specifier, reference } = request;
    const match = this.#matchOwn(specifier) ?? (yield* matchRequest(specifier, settings));
    const asset = reference.kind === 'asset' && this.#toAsset(specifier, match);
    if (asset) return [asset];
    if (!match && reference.kind === 'partial' && this.views) {
      const own = this.views.find(request, resolver, this.finder);
      if (own.files.length > 0) return yield* this.#toFiles(own, request, 'alias');
      const [missing] = yield* this.#toPackage(request, resolver, settings);
      return [{ ...missing, consulted: own.consulted }];
    }
    // In a URL, an ingredient path needs a file after it.
    if (!match || (isUrl(reference.kind) && match.rest.length === 0)) {
      return yield* this.#toPackage(request, resolver, settings);
    }
    const result = yield* this.#toIngredient(match, request, settings);
    if (result.status === 'failed' && result.error instanceof IngredientHasNoSuchEntrypointError) {
      // Its package may export a compiled file instead.
      const [first, ...others] = yield* this.#toPackage(request, resolver, settings);
      const isExported = first.via === 'alias' || first.via === 'export';
      if (isExported) return [{ ...first, via: 'export', target: result.target }, ...others];
    }
    return [result];
  }

  *#toIngredient(match: RequestMatch, request: Request, settings: Settings): Task<Resolution> {
    const target = this.nodes.nodeOf(match.ingredient, match.pantry);
    try {
      const file = yield* fileOfMatch(match, request.entryPoint, settings);
      return inIngredient(target, match.rest, file, request.isData);
    } catch (error) {
      return { status: 'failed', via: 'name', target, error: expectCoded(error) };
    }
  }

  /** Returns `undefined` for a valid name that is in no ingredient. */
  #toAsset(specifier: string, match: RequestMatch | undefined): Resolution | undefined {
    const target = match && this.nodes.nodeOf(match.ingredient, match.pantry);
    try {
      splitAssetName(specifier);
    } catch (error) {
      return { status: 'failed', via: 'name', target, error: error as Error };
    }
    if (!target) return undefined;
    const [folder, ...segments] = match.rest;
    const file = folder === 'assets' ? findPublicFile(match.ingredient, segments) : undefined;
    return inIngredient(target, match.rest, file, true);
  }

  *#toPackage(request: Request, resolver: Resolver, settings: Settings): Task<Resolutions> {
    const found = yield* resolveInPackages(request, resolver, this.finder, settings);
    const { files, miss, consulted, error: configError, isByPath } = found;
    if (miss) return [{ status: 'missing', via: 'name', miss, consulted, configError }];
    const via = isByPath ? 'path' : files.length > 0 ? 'alias' : 'name';
    const results = yield* this.#toFiles(found, request, via);
    if (via === 'alias' && this.#isOtherPackage(results[0].file, request))
      results[0].via = 'export';
    return results;
  }

  *#toFiles(found: Found, { importer, isData }: Request, via: SpecifierKind): Task<Resolutions> {
    const results: Resolution[] = [];
    for (const file of found.files) results.push(yield* this.toFile(file, importer, via, isData));
    const [first = { status: 'external', via }, ...others] = results;
    first.consulted = found.consulted;
    if (found.isAmbiguous) first.ambiguous = found.files;
    return [first, ...others];
  }

  /** Whether the request starts with the name of the file's package, and that is not the pantry. */
  #isOtherPackage(file: string | undefined, request: Request): boolean {
    const name = file && enclosingPackage(path.dirname(file), this.settings.memo)?.name;
    return name !== this.pantry.name && `${request.path}/`.startsWith(`${name}/`);
  }

  /** Unlike `matchRequest`, this accepts an invalid name, so that it is reported once and not at every use. */
  #matchOwn(request: string): RequestMatch | undefined {
    const { pantry } = this;
    if (!request.startsWith(`${pantry.name}/`)) return undefined;
    const match = lookUpLoaded(pantry, request.slice(pantry.name.length + 1).split('/'));
    return match && { ingredient: match.ingredient, rest: match.rest, request, pantry };
  }
}

function inIngredient(
  target: IngredientNode,
  segments: string[],
  file: string | null | undefined,
  isData?: boolean,
): Resolution {
  if (file) return { status: 'file', via: 'name', target, file, isData };
  const miss = { kind: 'file', base: path.join(target.folder, ...segments) } as const;
  return { status: 'missing', via: 'name', target, miss };
}

/** Errors of the file system and of roux have a code, and affect one reference. Others are rethrown. */
function expectCoded(error: unknown): Error {
  if (codeOf(error) === undefined) throw error;
  return error as Error;
}
