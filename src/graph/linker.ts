import { isBuiltin } from 'node:module';
import path from 'node:path';
import { codeOf } from '../io/disk';
import type { Task } from '../io/task';
import { splitRequest } from '../model/ingredient-path';
import type { Language } from '../model/languages';
import type { Pantry } from '../model/pantry';
import type { Settings } from '../resolution/config';
import { lookUp } from '../resolution/lookup';
import { sassRequest, splitQuery } from '../resolution/request-syntax';
import { findTarget, type Target } from '../resolution/find-target';
import { fileOfTarget } from '../resolution/resolve-request';
import type { Reference } from '../scan/reference';
import { findFile, isRelative } from './file-requests';
import type { Destination } from './link';
import type { Members } from './members';
import { lookInPackage } from './packages';

/** A URL, a path from a site's root, a `#` import, or a request for a loader such as `text!`. */
const NOT_OURS = /^([a-z][a-z\d+.-]*:|[/#])|!/i;

/** Finds where references lead, as the adapters and then each tool's own resolver would. */
export class Linker {
  constructor(
    private readonly pantry: Pantry,
    private readonly members: Members,
    private readonly settings: Settings,
  ) {}

  *follow(reference: Reference, from: string, language: Language): Task<Destination> {
    try {
      return yield* this.#follow(reference, from, language);
    } catch (error) {
      return { error: asFault(error) };
    }
  }

  *#follow(reference: Reference, from: string, language: Language): Task<Destination> {
    const { request, key = language } = readRequest(reference.request, language);
    if (language !== 'handlebars' && NOT_OURS.test(request)) return {};
    if (language === 'javaScript' && isBuiltin(request)) return {};

    const base = path.resolve(from, '..', request);
    if (isRelative(request) || language === 'sass') {
      const file = findFile(base, language, reference.isImport);
      if (file) return yield* this.#toFile(file);
      if (isRelative(request)) return { isFilePath: true, miss: { kind: 'file', base } };
    }

    const settings = { ...this.settings, from };
    const target = (yield* findTarget(request, settings)) ?? (yield* this.#misnamedTarget(request));
    if (target) return yield* this.#toIngredient(target, key, settings);

    const found = yield* lookInPackage(request, language, settings);
    if (found.file === undefined) return found;
    const destination = yield* this.#toFile(found.file);
    // The files of a plain package are its own business.
    const isOwnPackage = splitRequest(request).packageName === this.pantry.name;
    return destination.target || isOwnPackage ? destination : {};
  }

  *#toFile(file: string): Task<Destination> {
    return { file, target: yield* this.members.ownerOf(file), isFilePath: true };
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

  /** An invalid name is one mistake, however many references use it. */
  *#misnamedTarget(request: string): Task<Target | undefined> {
    const { pantry } = this;
    if (!request.startsWith(`${pantry.name}/`)) return undefined;
    const segments = request.slice(pantry.name.length + 1).split('/');
    const sighting = yield* lookUp(pantry, segments, this.settings.tests);
    return sighting && { ...sighting, request, pantry };
  }
}

function readRequest(written: string, language: Language): { request: string; key?: string } {
  if (language === 'javaScript') return splitQuery(written);
  return { request: language === 'sass' ? sassRequest(written) : written };
}

/** What the disk or a rule says of one reference stops no other. The caller's own errors do. */
function asFault(error: unknown): Error {
  if (codeOf(error) === undefined) throw error;
  return error as Error;
}
