// `enhanced-resolve`, set up as the tools that load a pantry are.

import path from 'node:path';
import type { FileSystem, ResolveOptions, Resolver } from 'enhanced-resolve';
import { MANIFEST, readManifest } from '../../core/declarations/manifest';
import { upwardFrom } from '../../fs/disk';
import { memoized, type Memo } from '../../fs/memo';
import { isObject } from '../../core/model/arguments';
import { isRelative, sourceNamesOf } from './candidates';
import type { Listings } from './listings';
import { CONFIG_FILES, configsOf, readConfig } from './tsconfigs';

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
  sass: {
    conditionNames: ['sass', 'style'],
    mainFields: ['sass', 'style', 'main'],
    extensions: ['.scss', '.sass', '.css'],
  },
  /** Vite and css-loader, in a style sheet. */
  css: { conditionNames: ['style'], mainFields: ['style', 'main'], extensions: ['.css'] },
} satisfies Record<string, Partial<ResolveOptions>>;

export type Tool = keyof typeof TOOLS;

/** Those that some tool here sets, and those of an ingredient's other entry points. */
const USUAL_CONDITIONS = new Set([
  ...Object.values(TOOLS).flatMap(({ conditionNames }) => conditionNames),
  ...['import', 'require', 'default', 'handlebars'],
]);

const ABSENT = Object.assign(new Error('No such file'), { code: 'ENOENT' });

export interface Resolution {
  /** `false` for a module that the `browser` field leaves out. */
  file?: string | false;
  /** The paths that it looked at. A change to one may change the answer. */
  consulted: string[];
  /** Why a `tsconfig.json` or a `package.json` on the way was of no use. */
  fault?: Error;
}

type Answer = Omit<Resolution, 'consulted'>;

export class ModuleResolver {
  readonly #resolvers = new Map<string, Resolver>();
  readonly #resolutions = new Map<string, Resolution>();
  readonly #hasReplacements = new Map<string, boolean>();
  #current = { tool: 'browser' as Tool, consulted: new Set<string>() };

  constructor(
    private readonly listings: Listings,
    private readonly memo: Memo,
  ) {}

  /** @param condition One more of `exports` and `imports` to set. */
  resolve(
    request: string,
    from: string,
    tool: Tool,
    isRequire = false,
    condition?: string,
  ): Resolution {
    const isPath = isRelative(request);
    const folder = isPath ? from : this.#scopeOf(from);
    const meant = isPath ? path.join(from, request.replace(/\.$/, './')) : `${folder}\0${request}`;
    const key = `${meant}\0${tool}\0${isRequire}\0${condition}`;
    let resolution = this.#resolutions.get(key);
    if (!resolution) {
      const conditions = [isRequire ? 'require' : 'import', ...(condition ? [condition] : [])];
      const configs = isPath || tool === 'sass' ? [] : configsOf(folder, this.listings, this.memo);
      this.#current = { tool, consulted: new Set() };
      const answer = this.#askWithEach(configs, (config) =>
        this.#ask(this.#resolverFor(tool, conditions, config), request, folder),
      );
      resolution = { ...answer, consulted: [...this.#current.consulted] };
      this.#resolutions.set(key, resolution);
    }
    return resolution;
  }

  /** The conditions that only an application can set, such as `source`, in the packages on the way. */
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

  /** Whether a package's `browser` field may put another file in the place of one in `folder`. */
  hasReplacements(folder: string): boolean {
    let answer = this.#hasReplacements.get(folder);
    if (answer === undefined) {
      const parent = path.dirname(folder);
      answer = this.listings.entryIn(folder, MANIFEST)
        ? isObject(memoized(this.memo, readManifest, folder)?.browser)
        : parent !== folder && this.hasReplacements(parent);
      this.#hasReplacements.set(folder, answer);
    }
    return answer;
  }

  /** The `tsconfig.json` that tells how a folder's scripts are compiled, and all that it asks for. */
  configFilesOf(folder: string): string[] {
    const { consulted } = this.resolve('tsconfig', folder, 'browser');
    return consulted.filter((file) => file.endsWith('.json') && !file.endsWith(MANIFEST));
  }

  /** A `tsconfig.json` that cannot be used stops no name that does without it. */
  #askWithEach(configs: string[], ask: (config?: string) => Answer): Answer {
    let answer: Answer | undefined;
    for (const config of configs) {
      answer = ask(config);
      if (answer.file !== undefined) break;
      if (!answer.fault) continue;
      const { message } = answer.fault;
      answer = ask();
      return answer.fault
        ? answer
        : { ...answer, fault: new Error(`${config} cannot be used: ${message}`) };
    }
    return answer ?? ask();
  }

  #ask(resolver: Resolver, request: string, folder: string): Answer {
    let answer!: Answer;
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
