// `enhanced-resolve`, set up as the tools that load a pantry are.

import fs from 'node:fs';
import path from 'node:path';
import type { FileSystem, ResolveOptions, Resolver } from 'enhanced-resolve';
import { MANIFEST, readManifest } from '../declarations/manifest';
import { childPath, upwardFrom } from '../io/disk';
import { recall, type Memo } from '../io/memo';
import { readText } from '../io/text';
import { isObject } from '../model/arguments';
import { isRelative, sourceNamesOf } from './candidates';
import type { Listings } from './listings';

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
    extensions: ['.mjs', '.js', '.mts', '.ts', '.jsx', '.tsx', '.json', '.node'],
  },
  types: {
    conditionNames: ['types'],
    mainFields: ['types', 'typings', 'main'],
    extensions: ['.ts', '.tsx', '.d.ts'],
  },
  style: {
    conditionNames: ['sass', 'style'],
    mainFields: ['sass', 'style'],
    extensions: ['.scss', '.sass', '.css'],
  },
} satisfies Record<string, Partial<ResolveOptions>>;

export type Tool = keyof typeof TOOLS;

const CONFIG_FILES = ['tsconfig.json', 'jsconfig.json'];

const ABSENT = Object.assign(new Error('No such file'), { code: 'ENOENT' });

export interface Resolution {
  /** `false` for a module that the `browser` field leaves out. */
  file?: string | false;
  /** The paths that it looked at. A change to one may change the answer. */
  consulted: string[];
  /** Why a `tsconfig.json` or a `package.json` on the way was of no use. */
  fault?: Error;
}

export class ModuleResolver {
  readonly #resolvers = new Map<string, Resolver>();
  readonly #resolutions = new Map<string, Resolution>();
  readonly #hasReplacements = new Map<string, boolean>();
  #current = { tool: 'browser' as Tool, consulted: new Set<string>() };

  constructor(
    private readonly listings: Listings,
    private readonly memo: Memo,
  ) {}

  resolve(request: string, from: string, tool: Tool, isRequire = false): Resolution {
    const isPath = isRelative(request);
    const folder = isPath ? from : this.#scopeOf(from);
    const meant = isPath ? path.join(from, request.replace(/\.$/, './')) : `${folder}\0${request}`;
    const key = `${meant}\0${tool}\0${isRequire}`;
    let resolution = this.#resolutions.get(key);
    if (!resolution) {
      const config = isPath || tool === 'style' ? undefined : this.#configOf(folder);
      this.#current = { tool, consulted: new Set() };
      let answer = this.#ask(this.#resolverFor(tool, isRequire, config), request, folder);
      if (config && answer.fault) {
        const fault = new Error(`${config} cannot be used: ${answer.fault.message}`);
        answer = { ...this.#ask(this.#resolverFor(tool, isRequire), request, folder), fault };
      }
      resolution = { ...answer, consulted: [...this.#current.consulted] };
      this.#resolutions.set(key, resolution);
    }
    return resolution;
  }

  /** Whether a package's `browser` field may put another file in the place of one in `folder`. */
  hasReplacements(folder: string): boolean {
    let answer = this.#hasReplacements.get(folder);
    if (answer === undefined) {
      const parent = path.dirname(folder);
      answer = this.listings.entryIn(folder, MANIFEST)
        ? isObject(recall(this.memo, readManifest, folder)?.browser)
        : parent !== folder && this.hasReplacements(parent);
      this.#hasReplacements.set(folder, answer);
    }
    return answer;
  }

  /** The `tsconfig.json` that tells how a folder's scripts are compiled, and all that it extends. */
  configFilesOf(folder: string): string[] {
    const { consulted } = this.resolve('tsconfig', folder, 'browser');
    return consulted.filter((file) => file.endsWith('.json') && this.listings.isFile(file));
  }

  #ask(resolver: Resolver, request: string, folder: string): Omit<Resolution, 'consulted'> {
    let answer!: Omit<Resolution, 'consulted'>;
    // The file system below answers at once, so this does too.
    resolver.resolve({}, folder, request, {}, (error, _, found) => {
      const isFault = error && (error instanceof SyntaxError || 'code' in error);
      answer = { file: found?.path && this.#onDisk(found.path), ...(isFault && { fault: error }) };
    });
    return answer;
  }

  /** The nearest folder that can change what a bare name means. All below it share the answer. */
  #scopeOf(from: string): string {
    const marks = [MANIFEST, 'node_modules', ...CONFIG_FILES];
    for (const folder of upwardFrom(from)) {
      if (marks.some((name) => this.listings.entryIn(folder, name))) return folder;
    }
    return from;
  }

  #configOf(start: string): string | undefined {
    for (const folder of upwardFrom(start)) {
      if (path.basename(folder) === 'node_modules') break;
      const files = CONFIG_FILES.map((name) => childPath(folder, name));
      const config = files.find((file) => this.listings.isFile(file));
      if (config) return config;
    }
    return undefined;
  }

  #resolverFor(tool: Tool, isRequire: boolean, tsconfig?: string): Resolver {
    const key = [tool, isRequire, tsconfig].join('\0');
    if (!this.#resolvers.has(key)) {
      const { ResolverFactory } = require('enhanced-resolve') as typeof import('enhanced-resolve');
      const resolver = ResolverFactory.createResolver({
        ...TOOLS[tool],
        conditionNames: [...TOOLS[tool].conditionNames, isRequire ? 'require' : 'import'],
        tsconfig,
        symlinks: false,
        fileSystem: this.#fileSystem(),
      });
      this.#resolvers.set(key, resolver);
    }
    return this.#resolvers.get(key)!;
  }

  /** `target`, or else the TypeScript that it is compiled from. */
  #onDisk(target: string): string | undefined {
    const { tool, consulted } = this.#current;
    return [target, ...sourceNamesOf(target, tool === 'types')].find(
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
        listings.isFile(file) ? recall(memo, readManifest, path.dirname(file)) : undefined,
      ),
      readFile: call((file) => recall(memo, readConfig, file)),
      readlink: call(() => undefined),
    } as unknown as FileSystem;
  }
}

/** As in esbuild, a base that is missing takes nothing from the file that extends it. */
function readConfig(file: string): Buffer {
  return Buffer.from((fs.existsSync(file) && readText(file).trim()) || '{}');
}
