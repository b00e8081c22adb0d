import path from 'node:path';
import { memoizedRealPath, type Memo } from '../../fs/memo';
import { splitRequest } from '../../core/model/ingredient-path';
import { isTypeScript, languageOfFile, type Language } from '../../core/model/languages';
import type { Reference, ReferenceKind } from '../../languages/reference';
import { candidatesFor, isRelative, isSassLoad, namesakesOf } from './candidates';
import { Listings } from './listings';
import { ModuleResolver, type Resolution } from './module-resolver';
import { jsxImportSourceIn } from './tsconfigs';

/** What a tool's own resolver makes of a name. */
export interface Found {
  /** Real paths. Tools differ, so there may be several; the first is a browser bundle's. */
  files: string[];
  /** The files that Sass cannot choose between. */
  rivals?: string[];
  /** The `browser` field leaves the module out. */
  isEmptied?: boolean;
  consulted?: string[];
  fault?: Error;
}

/** Finds files as Sass, Handlebars and the bundlers do, knowing nothing of ingredients. */
export class FileFinder {
  readonly listings: Listings;
  readonly modules: ModuleResolver;

  constructor(private readonly memo: Memo) {
    this.listings = new Listings(memo);
    this.modules = new ModuleResolver(this.listings, memo);
  }

  /** What an absolute path stands for, in a style sheet or a template. */
  at(base: string, kind: ReferenceKind): Found {
    if (this.listings.entryAt(path.dirname(base))) {
      for (const rank of candidatesFor(base, kind)) {
        const files = rank.filter((file) => this.listings.isFile(file));
        if (files.length === 0) continue;
        const real = files.map((file) => memoizedRealPath(this.memo, file));
        return { files: real, rivals: files.length > 1 ? files : undefined };
      }
    }
    return { files: [] };
  }

  /** What a script's request stands for. */
  module(request: string, { kind, isRequire }: Reference, importer: string, from?: string): Found {
    const folder = from ?? path.dirname(importer);
    const sole = this.#soleFile(request, kind, folder);
    if (sole) return { files: [sole] };
    const tried = [
      this.modules.resolve(request, folder, 'browser', isRequire),
      this.modules.resolve(request, folder, 'node', isRequire),
    ];
    const { file: first, fault } = tried[0]!;
    if (!isRelative(request) && !fault && !(first && this.#isInstalled(first))) {
      for (const condition of this.modules.customConditionsOf(tried[0]!)) {
        tried.push(this.modules.resolve(request, folder, 'browser', isRequire, condition));
      }
    }
    // TypeScript drops an import of types alone, even if it is not marked as one.
    if (kind === 'type' || (isTypeScript(importer) && !tried.some(({ file }) => file))) {
      tried.push(this.modules.resolve(request, folder, 'types', isRequire));
      if (!isRelative(request) && !tried.some(({ file }) => file)) {
        const name = `@types/${request.replace(/^@([^/]+)\//, '$1__')}`;
        tried.push(this.modules.resolve(name, folder, 'types', isRequire));
      }
    }
    return this.#merged(tried);
  }

  /** What a style sheet's request stands for by `exports`, `imports` or the like. */
  mappedStyle(request: string, kind: ReferenceKind, folder: string): Found {
    if (!isSassLoad(kind)) {
      const tools = ['browser', 'css'] as const;
      const tried = tools.map((tool) => this.modules.resolve(request, folder, tool));
      return this.#merged(tried.map((each) => only(each, (language) => language !== 'javaScript')));
    }
    // Sass completes a name first, and then looks it up.
    const isRoot = request[0] !== '#' && splitRequest(request).segments.length === 0;
    const completed = isRoot ? [] : candidatesFor(request, kind).flat();
    const tried: Resolution[] = [];
    for (const name of new Set([request, ...completed])) {
      const resolution = this.modules.resolve(name.replaceAll(path.sep, '/'), folder, 'sass');
      tried.push(only(resolution, (language) => language === 'sass'));
      if (tried.at(-1)!.file) break;
    }
    return this.#merged(tried);
  }

  /** The module that the JSX in a folder's scripts is compiled to import. */
  jsxRuntimeOf(folder: string): string | undefined {
    const configs = this.modules.configFilesOf(folder).filter((file) => this.listings.isFile(file));
    const name = jsxImportSourceIn(configs, this.memo);
    return name && `${name}/jsx-runtime`;
  }

  #isInstalled(file: string): boolean {
    return installedPackageOf(memoizedRealPath(this.memo, file)) !== undefined;
  }

  /** A path that one file alone answers to needs no resolver: no two tools can differ on it. */
  #soleFile(request: string, kind: ReferenceKind, from: string): string | undefined {
    if (!isRelative(request) || /[/.]$/.test(request)) return undefined;
    const base = path.resolve(from, request);
    const folder = path.dirname(base);
    const names = namesakesOf(path.basename(base), kind).filter((name) =>
      this.listings.entryIn(folder, name)?.isFile(),
    );
    const isSole = names.length === 1 && !this.modules.hasReplacements(folder);
    return isSole ? this.listings.realPathIn(folder, names[0]!) : undefined;
  }

  #merged(tried: Resolution[]): Found {
    const files = tried.flatMap(({ file }) => (file ? memoizedRealPath(this.memo, file) : []));
    return {
      files: [...new Set(files)],
      isEmptied: tried.some(({ file }) => file === false),
      consulted: [...new Set(tried.flatMap((each) => each.consulted))],
      fault: tried.find(({ fault }) => fault)?.fault,
    };
  }
}

/** The folder of the package in `node_modules` that holds a real path. A linked one is not there. */
export function installedPackageOf(file: string): string | undefined {
  return /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(file)?.[0];
}

function only(resolution: Resolution, isFit: (language?: Language) => boolean): Resolution {
  const { file } = resolution;
  return file && isFit(languageOfFile(file)) ? resolution : { ...resolution, file: undefined };
}
