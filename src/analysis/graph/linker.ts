import path from 'node:path';
import { splitAssetName } from '../../assets/asset-names';
import { findPublicFile } from '../../assets/public-files';
import { enclosingPackage } from '../../core/declarations/manifest';
import { codeOf } from '../../fs/disk';
import type { Task } from '../../async/task';
import { IngredientHasNoSuchEntrypointError } from '../../core/model/errors';
import type { Pantry } from '../../core/model/pantry';
import type { Settings } from '../../core/resolution/config';
import { findTarget, type Target } from '../../core/resolution/lookup';
import { lookUpLoaded } from '../../core/resolution/lookup';
import { fileOfTarget } from '../../core/resolution/resolve-request';
import type { Reference } from '../../languages/reference';
import { isModule, isRelative } from './candidates';
import { installedPackageOf, type FileFinder, type Found } from './file-finder';
import type { Destination } from './link';
import type { Members } from './nodes';
import { lookInPackage } from './packages';
import { readRequest, type Wanted } from './requests';

/** Finds where references lead, as the adapters and then each tool's own resolver would. */
export class Linker {
  constructor(
    private readonly pantry: Pantry,
    private readonly members: Members,
    readonly finder: FileFinder,
    readonly settings: Settings,
  ) {}

  /** @param from The real path of the file that holds the reference. */
  *follow(reference: Reference, from: string): Task<Destination> {
    const wanted = readRequest(reference, from);
    if (!wanted) return {};
    try {
      const destination = yield* this.#follow(wanted);
      return wanted.isData ? { ...destination, isData: true } : destination;
    } catch (error) {
      return { error: asFault(error) };
    }
  }

  /** A file that `from` loads. The files of an installed plain package are its own business. */
  *toFile(file: string, from: string): Task<Destination> {
    const target = yield* this.members.ownerOf(file);
    const installed = target ? undefined : installedPackageOf(file);
    return installed && installed !== installedPackageOf(from) ? {} : { file, target };
  }

  *#follow(wanted: Wanted): Task<Destination> {
    const { name, from, reference } = wanted;
    const { kind } = reference;
    if (kind === 'asset') return yield* this.#toAsset(wanted);
    const isScript = isModule(kind);
    const isPath = isRelative(name);
    const mayBeBeside = !isScript && kind !== 'partial' && !wanted.isPackageUrl;
    if (isPath || mayBeBeside) {
      const base = path.resolve(from, '..', name);
      const found = isScript
        ? this.finder.module(name, reference, from)
        : this.finder.at(base, kind);
      if (isPath || found.files.length > 0) {
        const isMissing = found.files.length === 0 && !found.isEmptied;
        const miss = isMissing ? ({ kind: 'file', base } as const) : undefined;
        return Object.assign(yield* this.#toFiles(found, from), { isFilePath: true, miss });
      }
    }

    const settings = { ...this.settings, from };
    const target = this.#ownTarget(name) ?? (yield* findTarget(name, settings));
    // To a browser, an ingredient's name alone means nothing.
    const isUrl = kind === 'url' || kind === 'css-import';
    if (!target || (isUrl && target.rest.length === 0)) {
      return yield* this.#toPackage(wanted, settings);
    }
    const destination = yield* this.#toIngredient(target, wanted.key, settings);
    if (destination.error instanceof IngredientHasNoSuchEntrypointError) {
      // Its package may offer a compiled file in the entry point's place.
      const exported = yield* this.#toPackage(wanted, settings);
      if (exported.isAlias) return { ...exported, target: destination.target, isPublished: true };
    }
    return destination;
  }

  *#toAsset(wanted: Wanted): Task<Destination> {
    const settings = { ...this.settings, from: wanted.from };
    const found = yield* findTarget(wanted.name, settings);
    const target = found && this.members.admit(found.ingredient, found.pantry);
    try {
      splitAssetName(wanted.name);
    } catch (error) {
      return { target, error: error as Error };
    }
    if (!found) return yield* this.#toPackage(wanted, settings);
    const [folder, ...way] = found.rest;
    const file = folder === 'assets' && findPublicFile(found.ingredient, way);
    const base = path.join(target!.folder, ...found.rest);
    return file ? { file, target } : { target, miss: { kind: 'file', base } };
  }

  *#toPackage(wanted: Wanted, settings: Settings): Task<Destination> {
    const { isFilePath, miss, ...found } = yield* lookInPackage(wanted, this.finder, settings);
    const destination = yield* this.#toFiles(found, wanted.from);
    if (miss) return { ...destination, miss, error: found.fault };
    const { file } = destination;
    const isAlias = found.files.length > 0 && !isFilePath;
    const home = file && enclosingPackage(path.dirname(file), settings.memo)?.name;
    const isPublished =
      isAlias && home !== this.pantry.name && `${wanted.name}/`.startsWith(`${home}/`);
    return { ...destination, isFilePath, isAlias, isPublished };
  }

  *#toFiles({ files, rivals, consulted }: Found, from: string): Task<Destination> {
    const all: Destination[] = [];
    for (const file of files) all.push(yield* this.toFile(file, from));
    return { file: all[0]?.file, target: all[0]?.target, others: all.slice(1), rivals, consulted };
  }

  *#toIngredient(found: Target, key: string, settings: Settings): Task<Destination> {
    const target = this.members.admit(found.ingredient, found.pantry);
    try {
      const file = yield* fileOfTarget(found, key, settings);
      if (file) return { file, target };
      return { target, miss: { kind: 'file', base: path.join(target.folder, ...found.rest) } };
    } catch (error) {
      return { target, error: asFault(error) };
    }
  }

  /** In the pantry under study an invalid name is one mistake, however many references use it. */
  #ownTarget(request: string): Target | undefined {
    const { pantry } = this;
    if (!request.startsWith(`${pantry.name}/`)) return undefined;
    const match = lookUpLoaded(pantry, request.slice(pantry.name.length + 1).split('/'));
    return match && { ingredient: match.ingredient, rest: match.rest, request, pantry };
  }
}

/** What the disk or a rule says of one reference stops no other. The caller's own errors do. */
function asFault(error: unknown): Error {
  if (codeOf(error) === undefined) throw error;
  return error as Error;
}
