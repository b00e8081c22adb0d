// Node's and the bundlers' resolution, by `enhanced-resolve` configured as each of those tools is.

import path from 'node:path';
import type { FileSystem, ResolveOptions, Resolver } from 'enhanced-resolve';
import { MANIFEST, readManifest } from '../core/declarations/manifest';
import { upwardFrom } from '../fs/disk';
import { memoized, type Memo } from '../fs/memo';
import { isObject } from '../core/model/arguments';
import { CONDITIONS } from '../core/declarations/exports';
import { isRelative } from './specifier';
import type { Listings } from '../fs/listings';
import { CONFIG_FILES, configsOf, readConfig } from './tsconfig';

const TOOLS = {
  /** esbuild, bundling for a browser. */
  browser: {
    conditionNames: ['browser', 'module', 'production'],
    mainFields: ['browser', 'module', 'main'],
    aliasFields: ['browser'],
    extensions: ['.tsx', '.ts', '.jsx', '.js', '.css', '.json', '.mjs', '.mts', '.cjs', '.cts'],
  },
  /** Vite, running tests or a server. */
  node: {
    conditionNames: ['node', 'development'],
    mainFields: ['main', 'module'],
    extensions: ['.mjs', '.js', '.mts', '.ts', '.jsx', '.tsx', '.json', '.node', '.cjs', '.cts'],
  },
  types: {
    conditionNames: ['types'],
    mainFields: ['types', 'typings', 'main'],
    extensions: ['.ts', '.tsx', '.d.ts'],
  },
  sass: {
    conditionNames: ['sass', 'style'],
    mainFields: ['sass', 'style', 'main'],
    extensions: ['.scss', '.sass', '.css'],
  },
  /** Vite and css-loader, in a style sheet. */
  css: { conditionNames: ['style'], mainFields: ['style', 'main'], extensions: ['.css'] },
} satisfies Record<string, Partial<ResolveOptions>>;

export type Tool = keyof typeof TOOLS;

/** The conditions that one of the tools above sets, or that `roux exports` writes. */
const USUAL_CONDITIONS = new Set([
  ...Object.values(TOOLS).flatMap(({ conditionNames }) => conditionNames),
  ...['import', 'require', ...CONDITIONS.keys()],
]);

/** TypeScript imports a module by the name that it has after compiling. */
const SOURCE_EXTENSIONS: Record<string, string[]> = {
  '.js': ['.ts', '.tsx'],
  '.jsx': ['.tsx', '.ts'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

const ABSENT = Object.assign(new Error('No such file'), { code: 'ENOENT' });

export interface Resolution {
  /** `false` for a module that the `browser` field leaves out. */
  file?: string | false;
  /** The paths that were looked at. A change to one may change the result. */
  consulted: string[];
  /** Why a `tsconfig.json` or a `package.json` could not be used. */
  error?: Error;
}

type Result = Omit<Resolution, 'consulted'>;

export class PackageResolver {
  readonly #resolvers = new Map<string, Resolver>();
  readonly #resolutions = new Map<string, Resolution>();
  readonly #hasReplacements = new Map<string, boolean>();
  #current = { tool: 'browser' as Tool, consulted: new Set<string>() };

  constructor(
    private readonly listings: Listings,
    private readonly memo: Memo,
  ) {}

  /** @param condition An extra condition for `exports` and `imports`. */
  resolve(
    specifier: string,
    from: string,
    tool: Tool,
    isRequire = false,
    condition?: string,
  ): Resolution {
    const isPath = isRelative(specifier);
    const folder = isPath ? from : this.#scopeOf(from);
    const target = isPath
      ? path.join(from, specifier.replace(/\.$/, './'))
      : `${folder}\0${specifier}`;
    const key = `${target}\0${tool}\0${isRequire}\0${condition}`;
    let resolution = this.#resolutions.get(key);
    if (!resolution) {
      const conditions = [isRequire ? 'require' : 'import', ...(condition ? [condition] : [])];
      const configs = isPath || tool === 'sass' ? [] : configsOf(folder, this.listings, this.memo);
      this.#current = { tool, consulted: new Set() };
      const result = this.#tryEach(configs, (config) =>
        this.#run(this.#resolverFor(tool, conditions, config), specifier, folder),
      );
      resolution = { ...result, consulted: [...this.#current.consulted] };
      this.#resolutions.set(key, resolution);
    }
    return resolution;
  }

  /** The conditions that only an application can set, such as `source`, in the packages that were consulted. */
  customConditionsOf({ consulted }: Resolution): string[] {
    const { memo, listings } = this;
    const manifests = consulted.filter((file) => file.endsWith(MANIFEST) && listings.isFile(file));
    const known = memo.tableOf<string[]>(customConditionsIn);
    return manifests.flatMap((file) => {
      if (!known.has(file)) {
        const { exports, imports } = memoized(memo, readManifest, path.dirname(file)) ?? {};
        known.set(file, customConditionsIn([exports, imports]));
      }
      return known.get(file)!;
    });
  }

  /** Whether a package's `browser` field may replace a file in `folder`. */
  hasReplacements(folder: string): boolean {
    let result = this.#hasReplacements.get(folder);
    if (result === undefined) {
      const parent = path.dirname(folder);
      result = this.listings.entryIn(folder, MANIFEST)
        ? isObject(memoized(this.memo, readManifest, folder)?.browser)
        : parent !== folder && this.hasReplacements(parent);
      this.#hasReplacements.set(folder, result);
    }
    return result;
  }

  /** The `tsconfig.json` of a folder's scripts, and the files that it extends or refers to. */
  configFilesOf(folder: string): string[] {
    const { consulted } = this.resolve('tsconfig', folder, 'browser');
    return consulted.filter((file) => file.endsWith('.json') && !file.endsWith(MANIFEST));
  }

  /** A broken `tsconfig.json` does not affect specifiers that resolve without it. */
  #tryEach(configs: string[], run: (config?: string) => Result): Result {
    let result: Result | undefined;
    for (const config of configs) {
      result = run(config);
      if (result.file !== undefined) break;
      if (!result.error) continue;
      const { message } = result.error;
      result = run();
      return result.error
        ? result
        : { ...result, error: new Error(`${config} cannot be used: ${message}`) };
    }
    return result ?? run();
  }

  #run(resolver: Resolver, specifier: string, folder: string): Result {
    let result!: Result;
    // The file system below calls back synchronously, so this does too.
    resolver.resolve({}, folder, specifier, {}, (error, _, found) => {
      const isConfigError = error && (error instanceof SyntaxError || 'code' in error);
      result = { file: found?.path && this.#onDisk(found.path), ...(isConfigError && { error }) };
    });
    return result;
  }

  /** The nearest folder that can change what a bare specifier means. Its subfolders share the result. */
  #scopeOf(from: string): string {
    const markers = [MANIFEST, 'node_modules', ...CONFIG_FILES];
    for (const folder of upwardFrom(from)) {
      if (markers.some((name) => this.listings.entryIn(folder, name))) return folder;
    }
    return from;
  }

  #resolverFor(tool: Tool, conditions: string[], tsconfig?: string): Resolver {
    const key = [tool, tsconfig, ...conditions].join('\0');
    if (!this.#resolvers.has(key)) {
      const { ResolverFactory } = require('enhanced-resolve') as typeof import('enhanced-resolve');
      const resolver = ResolverFactory.createResolver({
        ...TOOLS[tool],
        conditionNames: [...TOOLS[tool].conditionNames, ...conditions],
        tsconfig,
        symlinks: false,
        fileSystem: this.#fileSystem(),
      });
      this.#resolvers.set(key, resolver);
    }
    return this.#resolvers.get(key)!;
  }

  /** `target` if it exists, or else the TypeScript source that compiles to it. */
  #onDisk(target: string): string | undefined {
    const { tool, consulted } = this.#current;
    return [target, ...typeScriptSourcesOf(target, tool === 'types')].find(
      (each) => consulted.add(each) && this.listings.entryAt(each),
    );
  }

  #fileSystem(): FileSystem {
    const call =
      (read: (target: string) => unknown) =>
      (target: string, done: (error: unknown, value?: unknown) => void) => {
        let value;
        try {
          this.#current.consulted.add(target);
          value = read(target);
        } catch (error) {
          return done(error);
        }
        return value === undefined ? done(ABSENT) : done(null, value);
      };
    const { listings, memo } = this;
    return {
      stat: call((target) => listings.entryAt(this.#onDisk(target) ?? target)),
      readJson: call((file) =>
        listings.isFile(file) ? memoized(memo, readManifest, path.dirname(file)) : undefined,
      ),
      readFile: call((file) => Buffer.from(memoized(memo, readConfig, file))),
      readlink: call(() => undefined),
    } as unknown as FileSystem;
  }
}

function customConditionsIn(maps: unknown[]): string[] {
  const found = new Set<string>();
  for (const map of maps) {
    for (const [key, value] of Object.entries(isObject(map) ? map : {})) {
      if (/^[^.#\d]/.test(key) && !USUAL_CONDITIONS.has(key)) found.add(key);
      maps.push(value);
    }
  }
  return [...found];
}

/** The TypeScript files that the name of a script may stand for, best first. */
export function typeScriptSourcesOf(name: string, withDeclarations: boolean): string[] {
  const dot = name.lastIndexOf('.');
  const extensions = SOURCE_EXTENSIONS[name.slice(dot)] ?? [];
  const declarations = withDeclarations ? extensions.map((each) => `.d${each}`) : [];
  return [...extensions, ...declarations].map((each) => name.slice(0, dot) + each);
}
