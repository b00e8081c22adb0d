// What a move changes in `package.json`, `tsconfig.json` and ignore files.

import path from 'node:path';
import * as jsonc from 'jsonc-parser';
import { MANIFEST } from '../../core/declarations/manifest';
import type { Alias } from '../../core/declarations/sources';
import { contains, segmentsBetween } from '../../fs/disk';
import { ignorePatternsIn, matcherOf } from '../check/globs';
import type { Findings } from './findings';
import type { Relocation } from './relocation';

// Each is tested against the keys above a string, joined by spaces.
const MANIFEST_PATHS =
  /^(main|module|browser|types|typings|typesVersions|sass|style|bin|files|sideEffects|exports|imports|roux (helpers|preview|aliases|loadPaths|templates \w+ setup))( |$)/;
const TSCONFIG_PATHS =
  /^(extends|files|include|exclude|references|compilerOptions (baseUrl|paths|rootDirs?|typeRoots))( |$)/;
const GLOBS = /^(files|sideEffects|include|exclude) /;
const SUBPATH_KEYS = /^(exports|browser|typesVersions \S+) \S+$/;

export function isConfig(file: string): boolean {
  return /^(package|[jt]sconfig(\..+)?)\.json$/.test(path.basename(file));
}

/** Returns the aliases that the file defines for scripts: those of `imports`, `exports` or `paths`. */
export function findInConfig(findings: Findings, relocation: Relocation): Alias[] {
  const { file, text } = findings.document;
  const errors: jsonc.ParseError[] = [];
  const top = jsonc.parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors[0]) findings.parseError = jsonc.printParseErrorCode(errors[0].error);
  if (!top || errors[0]) return [];

  const aliases: Alias[] = [];
  const folder = path.dirname(file);
  const isManifest = path.basename(file) === MANIFEST;
  const isOwnManifest = isManifest && folder === relocation.folder;
  const baseUrl: unknown = jsonc.findNodeAtLocation(top, ['compilerOptions', 'baseUrl'])?.value;
  const base = typeof baseUrl === 'string' ? path.resolve(folder, baseUrl) : folder;

  function replace({ offset, length, value }: jsonc.Node, newValue: string): void {
    findings.handled.push([offset, offset + length]);
    if (newValue === value) return;
    findings.edits.push({ start: offset, end: offset + length, text: JSON.stringify(newValue) });
  }

  function visitKey(node: jsonc.Node): void {
    const [, dot = '', subpath = ''] = /^(\.\/)?(.*)/s.exec(node.value as string)!;
    const after = relocation.subpathAfter(subpath);
    const key = dot + after;
    // A key that the move also renames is no conflict.
    const mayConflict = after !== subpath && relocation.subpathAfter(after) === after;
    if (mayConflict && jsonc.findNodeAtLocation(node.parent!.parent!, [key])) {
      throw new Error(`${file} has a key "${key}" already.`);
    }
    replace(node, key);
  }

  function visitPath(node: jsonc.Node, keys: string[]): void {
    const [, not = '', written = ''] = /^(!?)(.*)/s.exec(node.value as string)!;
    const start = keys[1] === 'paths' ? base : folder;
    const renamed = relocation.renamed(written);
    const target = path.resolve(start, written);
    const isSearchPath = /^roux (aliases|loadPaths) /.test(keys.join(' '));
    // An alias may leave out the extension of a file that is renamed.
    const end = isSearchPath ? relocation.baseAfter(target) : relocation.pathAfter(target);
    const after = renamed === written ? relocation.relativeAfter(start, written, end) : renamed;
    replace(node, not + after);

    const key = aliasKeyOf(keys, relocation.pantry.name);
    if (key) aliases.push({ key, target });
    const isGlob = GLOBS.test(keys.join(' ')) && /[*?[{]/.test(written);
    const glob = { folder, before: written, after, matchBase: isManifest };
    let message = isGlob ? globWarning(glob, relocation) : undefined;
    // Each name that goes through a search path is rewritten itself.
    if (!isSearchPath && losesFolder(target, relocation)) {
      message = `"${written}" will no longer include the moved files.`;
    } else if (after === written && relocation.mayBeBuildOutput(target)) {
      message ??= `"${written}" may be built from the moved folder, and would then have to change.`;
    }
    if (message) findings.warn(findings.positionAt(node.offset), message);
  }

  for (const node of stringsIn(top)) {
    const isKey = node.parent?.type === 'property' && node.parent.children![0] === node;
    const keys = jsonc.getNodePath(node).map(String);
    if (isKey) {
      if (isOwnManifest && SUBPATH_KEYS.test(keys.join(' '))) visitKey(node);
    } else if ((isManifest ? MANIFEST_PATHS : TSCONFIG_PATHS).test(keys.join(' '))) {
      visitPath(node, keys);
    }
  }
  if (baseUrl) aliases.push({ key: '*', target: path.join(base, '*') });
  return aliases;
}

/** The specifier by which a script imports the file under these keys. */
function aliasKeyOf([field, key = '.', third]: string[], packageName: string): string | undefined {
  if (field === 'compilerOptions') return key === 'paths' ? third : undefined;
  if (field === 'imports') return key;
  if (field === 'exports') return key.startsWith('.') ? packageName + key.slice(1) : packageName;
  return /^(main|module|browser|types|typings|sass|style)$/.test(field!) ? packageName : undefined;
}

function stringsIn(node: jsonc.Node): jsonc.Node[] {
  return node.type === 'string' ? [node] : (node.children ?? []).flatMap(stringsIn);
}

/** `.gitignore`, `.npmignore`, `.prettierignore` and the like. */
export function isIgnoreFile(file: string): boolean {
  return /^\.\w*ignore$/.test(path.basename(file));
}

export function findInIgnoreFile(findings: Findings, relocation: Relocation): void {
  const folder = path.dirname(findings.document.file);
  for (const { glob, span } of ignorePatternsIn(findings.document.text)) {
    const unchanged = { folder, before: glob, after: glob, matchBase: true };
    const message = globWarning(unchanged, relocation);
    if (!message) continue;
    findings.handled.push(span);
    findings.warn(findings.positionAt(span[0]), message);
  }
}

/** Whether a path, up to its first `*`, contains the old folder but not the new one. */
function losesFolder(target: string, { from, to }: Relocation): boolean {
  const covered = target.replace(/[\\/][^\\/]*\*.*/s, '');
  return covered !== from && contains(covered, from) && !contains(covered, to);
}

/** A glob that does not name the moved folder may still match its files only before the move, or after. */
function globWarning(
  glob: { folder: string; before: string; after: string; matchBase: boolean },
  relocation: Relocation,
): string | undefined {
  const matched = matcherOf(glob.before, glob.folder, glob.matchBase);
  const matches = matcherOf(glob.after, relocation.pathAfter(glob.folder), glob.matchBase);
  const file = relocation
    .movedFiles()
    .find((each) => matched(each) !== matches(relocation.pathAfter(each)));
  if (!file) return undefined;
  const name = segmentsBetween(relocation.folder, relocation.pathAfter(file)).join('/');
  return `"${glob.before}" will ${matched(file) ? 'no longer' : 'now'} match ${name}.`;
}
