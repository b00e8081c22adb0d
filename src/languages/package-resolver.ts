// Node's and the bundlers' resolution, by `enhanced-resolve` configured as each of those tools is.

import path from 'node:path';
import type { FileSystem, ResolveOptions, Resolver } from 'enhanced-resolve';
import memoize from 'lodash/memoize';
import { CONDITIONS } from '../core/declarations/exports';
import { MANIFEST, readManifest } from '../core/declarations/manifest';
import { isObject } from '../core/model/arguments';
import { ancestorsOf } from '../fs/disk';
import type { Listings } from '../fs/listings';
import { memoized, type Memo } from '../fs/memo';
import { isRelative } from './specifier';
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

/** What a resolver found. */
export interface Found {
  /** Absolute paths, with links unresolved. If tools disagree, a browser bundle's comes first. */
  files: string[];
  /** The files have the same rank, so Sass refuses to choose. */
  isAmbiguous?: boolean;
  /** No file is needed: it is built into Node, or the `browser` field leaves it out. */
  isIgnored?: boolean;
  /** The paths that were looked at. A change to one may change the result. */
  consulted?: string[];
  /** Why a `package.json` or a `tsconfig.json` could not be used. */
  error?: Error;
}

export class PackageResolver {
  readonly #resolvers = new Map<string, Resolver>();
  readonly #results = new Map<string, Found>();
  #current = { tool: 'browser' as Tool, consulted: new Set<string>() };

  constructor(
    private readonly listings: Listings,
    private readonly memo: Memo,
  ) {}

  /** @param conditions Those of `exports` and `imports` to set, besides the tool's own. */
  resolve(specifier: string, from: string, tool: Tool, conditions = ['import']): Found {
    const isPath = isRelative(specifier);
    const folder = isPath ? from : this.#scopeOf(from);
    const target = isPath ? path.join(from, specifier.replace(/\.$/, './')) : specifier;
    const key = [isPath || folder, target, tool, ...conditions].join('\0');
    if (!this.#results.has(key)) {
      const configs = isPath || tool === 'sass' ? [] : configsOf(folder, this.listings, this.memo);
      this.#current = { tool, consulted: new Set() };
      const found = this.#tryEach(configs, (config) =>
        this.#run(this.#resolverFor(tool, conditions, config), specifier, folder),
      );
      this.#results.set(key, { ...found, consulted: [...this.#current.consulted] });
    }
    return this.#results.get(key)!;
  }

  /** The conditions that only an application can set, such as `source`, in the consulted packages. */
  customConditionsOf({ consulted = [] }: Found): string[] {
    return consulted
      .filter((file) => file.endsWith(MANIFEST) && this.listings.isFile(file))
      .flatMap((file) => memoized(this.memo, customConditionsIn, path.dirname(file)));
  }

  /** Whether a package's `browser` field may replace a file in `folder`. */
  readonly hasReplacements = memoize((folder: string): boolean => {
    const parent = path.dirname(folder);
    return this.listings.entryIn(folder, MANIFEST)
      ? isObject(memoized(this.memo, readManifest, folder)?.browser)
      : parent !== folder && this.hasReplacements(parent);
  });

  /** The `tsconfig.json` of a folder's scripts, and the files that it extends or refers to. */
  configFilesOf(folder: string): string[] {
    const { consulted = [] } = this.resolve('tsconfig', folder, 'browser');
    return consulted.filter((file) => file.endsWith('.json') && !file.endsWith(MANIFEST));
  }

  /** A broken `tsconfig.json` does not affect specifiers that resolve without it. */
  #tryEach(configs: string[], run: (config?: string) => Found): Found {
    let found: Found | undefined;
    for (const config of configs) {
      found = run(config);
      if (found.files.length > 0 || found.isIgnored) break;
      if (!found.error) continue;
      const error = new Error(`${config} cannot be used: ${found.error.message}`);
      found = run();
      return { ...found, error: found.error ?? error };
    }
    return found ?? run();
  }

  #run(resolver: Resolver, specifier: string, folder: string): Found {
    const found: Found = { files: [] };
    // The file system below calls back synchronously, so this does too.
    resolver.resolve({}, folder, specifier, {}, (error, _, result) => {
      const file = result?.path && this.#onDisk(result.path);
      if (file) found.files.push(file);
      found.isIgnored = file === false;
      if (error && (error instanceof SyntaxError || 'code' in error)) found.error = error;
    });
    return found;
  }

  /** The nearest folder that can change what a bare specifier means. Its subfolders share the result. */
  #scopeOf(from: string): string {
    const markers = [MANIFEST, 'node_modules', ...CONFIG_FILES];
    for (const folder of ancestorsOf(from)) {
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

function customConditionsIn(folder: string): string[] {
  const { exports, imports } = readManifest(folder) ?? {};
  const maps = [exports, imports];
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
