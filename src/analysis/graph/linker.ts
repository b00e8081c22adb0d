import path from 'node:path';
import { splitAssetName } from '../../assets/asset-names';
import { findPublicFile } from '../../assets/public-files';
import type { Task } from '../../async/task';
import { enclosingPackage } from '../../core/declarations/manifest';
import { IngredientHasNoSuchEntrypointError } from '../../core/model/errors';
import type { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { findTarget, lookUpLoaded, type Target } from '../../core/resolution/lookup';
import { fileOfTarget } from '../../core/resolution/resolve-request';
import { codeOf } from '../../fs/disk';
import { memoizedRealPath } from '../../fs/memo';
import { installedPackageOf, type FileFinder, type Found } from '../../languages/file-finder';
import type { Request, Resolver } from '../../languages/language';
import { isUrl, type Reference } from '../../languages/reference';
import type { Link, SourceFile, Via } from './link';
import type { IngredientNodes } from './nodes';
import { resolveInPackages } from './packages';

/** The first is what a browser bundle gets. Any others are what other tools get, such as Node. */
type Links = [Link, ...Link[]];

/** One reference that is being resolved. */
interface Lookup {
  reference: Reference;
  request: Request;
  resolver: Resolver;
}

/** Resolves references as a build does: ingredient paths by the SDK, and the rest by their language. */
export class Linker {
  constructor(
    private readonly pantry: Pantry,
    private readonly nodes: IngredientNodes,
    readonly finder: FileFinder,
    readonly settings: Settings,
  ) {}

  *link(reference: Reference, { file, language }: SourceFile): Task<Links> {
    const resolver = language!.resolverFor(reference.kind);
    const request = resolver.parse(reference, file);
    if (!request) return [{ status: 'external', reference, via: 'name' }];
    const lookup = { reference, request, resolver };
    try {
      return yield* reference.kind === 'asset' ? this.#linkAsset(lookup) : this.#link(lookup);
    } catch (error) {
      return [{ status: 'failed', reference, via: 'name', error: expectCoded(error) }];
    }
  }

  /** Links to a file that is known. The graph does not enter an installed package that is not a pantry. */
  *linkTo(
    given: string,
    reference: Reference,
    { importer, isData = false }: Pick<Request, 'importer' | 'isData'>,
    via: Via,
  ): Task<Link> {
    const file = memoizedRealPath(this.finder.memo, given);
    const target = yield* this.nodes.ownerOf(file);
    const installed = target ? undefined : installedPackageOf(file);
    return installed && installed !== installedPackageOf(importer)
      ? { status: 'external', reference, via }
      : { status: 'file', reference, via, file, target, isData };
  }

  *#link(lookup: Lookup): Task<Links> {
    const { reference, request, resolver } = lookup;
    const found = resolver.resolvePath(request, this.finder);
    if (found && (found.files.length > 0 || found.isIgnored)) {
      return yield* this.#linkFound(found, lookup, 'path');
    }
    if (found) {
      const miss = {
        kind: 'file',
        base: path.resolve(request.importer, '..', request.path),
      } as const;
      return [{ status: 'missing', reference, via: 'path', miss, consulted: found.consulted }];
    }

    const settings = { ...this.settings, from: request.importer };
    const target = this.#ownTarget(request.path) ?? (yield* findTarget(request.path, settings));
    // In a URL, an ingredient path needs a file after it.
    if (!target || (isUrl(reference.kind) && target.rest.length === 0)) {
      return yield* this.#linkPackage(lookup, settings);
    }
    const link = yield* this.#linkIngredient(target, lookup, settings);
    if (link.status === 'failed' && link.error instanceof IngredientHasNoSuchEntrypointError) {
      // Its package may export a compiled file instead.
      const [first, ...others] = yield* this.#linkPackage(lookup, settings);
      if (first.via === 'alias' || first.via === 'export') {
        return [Object.assign(first, { via: 'export', target: link.target }), ...others];
      }
    }
    return [link];
  }

  *#linkIngredient(found: Target, { reference, request }: Lookup, settings: Settings): Task<Link> {
    const target = this.nodes.nodeOf(found.ingredient, found.pantry);
    try {
      const file = yield* fileOfTarget(found, request.entryPoint, settings);
      if (file)
        return { status: 'file', reference, via: 'name', file, target, isData: !!request.isData };
      const base = path.join(target.folder, ...found.rest);
      return { status: 'missing', reference, via: 'name', target, miss: { kind: 'file', base } };
    } catch (error) {
      return { status: 'failed', reference, via: 'name', target, error: expectCoded(error) };
    }
  }

  *#linkAsset(lookup: Lookup): Task<Links> {
    const { reference, request } = lookup;
    const settings = { ...this.settings, from: request.importer };
    const found = yield* findTarget(request.path, settings);
    const target = found && this.nodes.nodeOf(found.ingredient, found.pantry);
    const common = { reference, via: 'name', target } as const;
    try {
      splitAssetName(request.path);
    } catch (error) {
      return [{ ...common, status: 'failed', error: error as Error }];
    }
    if (!found) return yield* this.#linkPackage(lookup, settings);
    const [folder, ...segments] = found.rest;
    const file = folder === 'assets' && findPublicFile(found.ingredient, segments);
    if (file) return [{ ...common, status: 'file', file, isData: true }];
    const base = path.join(target!.folder, ...found.rest);
    return [{ ...common, status: 'missing', miss: { kind: 'file', base } }];
  }

  *#linkPackage(lookup: Lookup, settings: Settings): Task<Links> {
    const { reference, request, resolver } = lookup;
    const found = yield* resolveInPackages(request, resolver, this.finder, settings);
    const { files, miss, consulted, error: configError, isByPath } = found;
    if (miss) return [{ status: 'missing', reference, via: 'name', miss, consulted, configError }];
    const via = isByPath ? 'path' : files.length > 0 ? 'alias' : 'name';
    const links = yield* this.#linkFound(found, lookup, via);
    if (via === 'alias' && this.#isOtherPackage(links[0].file, request)) {
      for (const link of links) link.via = 'export';
    }
    return links;
  }

  *#linkFound(found: Found, { reference, request }: Lookup, via: Via): Task<Links> {
    const links: Link[] = [];
    for (const file of found.files) links.push(yield* this.linkTo(file, reference, request, via));
    const [first = { status: 'external', reference, via }, ...others] = links;
    first.consulted = found.consulted;
    if (found.isAmbiguous) first.ambiguous = found.files;
    return [first, ...others];
  }

  /** Whether the request starts with the name of the file's package, and that is not the pantry. */
  #isOtherPackage(file: string | undefined, request: Request): boolean {
    const name = file && enclosingPackage(path.dirname(file), this.settings.memo)?.name;
    return name !== this.pantry.name && `${request.path}/`.startsWith(`${name}/`);
  }

  /** Unlike `findTarget`, this accepts an invalid name, so that it is reported once and not at every use. */
  #ownTarget(request: string): Target | undefined {
    const { pantry } = this;
    if (!request.startsWith(`${pantry.name}/`)) return undefined;
    const match = lookUpLoaded(pantry, request.slice(pantry.name.length + 1).split('/'));
    return match && { ingredient: match.ingredient, rest: match.rest, request, pantry };
  }
}

/** Errors of the file system and of roux have a code, and affect one reference. Others are rethrown. */
function expectCoded(error: unknown): Error {
  if (codeOf(error) === undefined) throw error;
  return error as Error;
}
