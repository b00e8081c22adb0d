// What Sass and esbuild produce for a preview, and what they warn about.

import path from 'node:path';
import type { Logger } from 'sass';
import { fileOfUrl } from '../../core/resolution/resolve-import';
import type { Position } from '../../languages/reference';
import type { SharedFiles } from './urls';

export interface Compiled {
  code: string;
  map: string;
  /** The files that it needs the catalog to serve. */
  files: SharedFiles;
  warnings: CompilerWarning[];
}

export interface SourceLocation {
  file: string;
  position?: Position;
}

/** Plain data, so that it can be sent to another process. */
export interface CompilerWarning extends SourceLocation {
  /** Of the warnings that have the same key, only one is shown. */
  key: string;
  message: string;
}

/**
 * Matches a path up to the folder of the installed package that it is in. It decides what a catalog
 * may publish, so unlike `installedPackageOf` it rejects `node_modules/.cache` and loose files.
 */
export const INSTALLED_PACKAGE = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/.][^\\/]*(?=[\\/])/;

/**
 * `kind` is the compiler's id for a type of warning. A dependency gets one warning of each kind,
 * since it may have hundreds and the user cannot fix them.
 */
export function warningOf(
  text: string,
  { file, position }: SourceLocation,
  kind?: string,
): CompilerWarning {
  const message = text.trim().replace(/\s*\n\s*/g, ' ');
  const dependency = kind && INSTALLED_PACKAGE.exec(file)?.[0];
  const key = `${file}:${position?.line}:${position?.column} ${message}`;
  if (!dependency) return { key, message, file, position };
  const summary = `${message} (Shown once for this dependency.)`;
  return { key: `${dependency} ${kind}`, message: summary, file, position };
}

/** Adds the warnings of one compilation to `warnings`, each once. */
export function sassLogger(entry: string, warnings: CompilerWarning[]): Logger {
  const keys = new Set<string>();
  return {
    warn(text, { span, stack, ...details }) {
      const file = fileOfUrl(span?.url);
      const location =
        span && file
          ? { file, position: { line: span.start.line + 1, column: span.start.column + 1 } }
          : (locationInStack(stack) ?? { file: entry });
      // Before Sass 1.74 a deprecation has no id.
      const kind = details.deprecation ? (details.deprecationType?.id ?? 'deprecation') : undefined;
      const warning = warningOf(text, location, kind);
      if (!keys.has(warning.key)) warnings.push(warning);
      keys.add(warning.key);
    },
    debug() {},
  };
}

/**
 * Sass gives a `@warn` no span, only a stack with lines such as `src/a.scss 3:5  mixin()`.
 * For one in a dependency's mixin or function, this is the line that calls it.
 */
function locationInStack(stack = ''): SourceLocation | undefined {
  const frames = stack.matchAll(/^(.+?) (\d+):(\d+) {2,}(.*)$/gm);
  for (const [, name = '', line, column, callable = ''] of frames) {
    const file = name.startsWith('file:') ? fileOfUrl(new URL(name))! : path.resolve(name);
    if (!INSTALLED_PACKAGE.test(file) || !callable.endsWith('()'))
      return { file, position: { line: Number(line), column: Number(column) } };
  }
  return undefined;
}
