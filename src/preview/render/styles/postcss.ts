// Runs a package's own PostCSS configuration, for `roux.preview.postcss`.

import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CssSyntaxError, Message } from 'postcss';
import type { Result as Config } from 'postcss-load-config';
import { MANIFEST } from '../../../core/declarations/manifest';
import { formatError } from '../../../core/model/roux-error';
import { childPath } from '../../../fs/disk';
import { FileCache, type Track } from '../../../fs/file-cache';
import { RenderError } from '../errors';
import { INSTALLED_PACKAGE, warningOf, type CompilerWarning } from '../warnings';
import type { Stylesheet } from './css-urls';

export class PostcssRunner {
  readonly #cache = new FileCache();

  /** @param folder The package's. */
  constructor(private readonly folder: string) {}

  async process(sheet: Stylesheet, warnings: CompilerWarning[], track: Track): Promise<Stylesheet> {
    // Tailwind looks for its configuration and for class names from the working directory.
    // The runner changes it back.
    if (process.cwd() !== this.folder) process.chdir(this.folder);
    const { plugins, options } = await this.#cache.get('', (own) => this.#loadConfig(own), track);
    const postcss = require('postcss') as typeof import('postcss');
    const { entry } = sheet;
    const map = {
      prev: sheet.sourceMap ?? false,
      inline: false,
      annotation: false,
    };
    try {
      const result = await postcss(plugins).process(sheet.css, {
        ...options,
        from: entry,
        to: entry,
        map,
      });
      for (const message of result.messages) trackDependency(message, track);
      for (const { text, plugin, node } of result.warnings()) {
        const file = node?.source?.input.file ?? entry;
        warnings.push(warningOf(plugin ? `${plugin}: ${text}` : text, { file }, plugin));
      }
      // As in a map from Sass, each source is an absolute URL.
      const { sources, ...rest } = result.map.toJSON();
      const urls = sources.map((source) => new URL(source, pathToFileURL(entry)).href);
      return { ...sheet, css: result.css, sourceMap: { ...rest, sources: urls } };
    } catch (error) {
      const { reason, file = entry, line, column = 1 } = error as Partial<CssSyntaxError>;
      const position = line ? { line, column } : undefined;
      throw new RenderError(reason ?? formatError(error), file, position, error);
    }
  }

  async #loadConfig(track: Track): Promise<Config> {
    const loadConfig = require('postcss-load-config') as typeof import('postcss-load-config');
    const { folder } = this;
    const manifest = childPath(folder, MANIFEST);
    try {
      const config = await loadConfig({}, folder, { stopDir: folder });
      uncache(config.file, track);
      return config;
    } catch (error) {
      const cause = formatError(error);
      const message = `"roux.preview.postcss" is set, but the configuration cannot be loaded: ${cause}`;
      throw new RenderError(message, manifest, undefined, error);
    }
  }
}

/** Makes Node load a CommonJS configuration and its local plugins again, after one is edited. */
function uncache(file: string, track: Track): void {
  track(file);
  const { children = [] } = require.cache[file] ?? {};
  delete require.cache[file];
  for (const { filename } of children)
    if (!INSTALLED_PACKAGE.test(filename)) uncache(filename, track);
}

/** https://postcss.org/docs/postcss-runner-guidelines#3-dependencies */
function trackDependency({ type, file, dir, glob = '**/*' }: Message, track: Track): void {
  if (type === 'dependency') track(path.resolve(file as string));
  if (type !== 'dir-dependency') return;
  const { globSync } = require('glob') as typeof import('glob');
  const cwd = path.resolve(dir as string);
  const files = globSync(glob as string, { cwd, absolute: true, ignore: '**/node_modules/**' });
  // A folder changes when a file is added to it.
  for (const each of new Set([cwd, ...files, ...files.map((it) => path.dirname(it))])) track(each);
}
