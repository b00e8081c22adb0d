// The paths in `package.json` and `tsconfig.json`.

import path from 'node:path';
import { findNodeAtLocation, getNodePath, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Node, ParseError } from 'jsonc-parser';
import { MANIFEST } from '../../core/declarations/manifest';
import { contains } from '../../fs/disk';
import { positionFinder } from '../../languages/reference';
import type { Document } from '../fix/document';
import type { Alias } from './aliases';
import { noFindings, type Findings } from './findings';
import { changeIn } from './patterns';
import type { Relocation } from './relocation';

// Each is tested against the keys above a string, joined by spaces.
const MANIFEST_PATHS =
  /^(main|module|browser|types|typings|typesVersions|sass|style|bin|files|sideEffects|exports|imports|roux (helpers|preview))( |$)/;
const TSCONFIG_PATHS =
  /^(extends|files|include|exclude|references|compilerOptions (baseUrl|paths|rootDirs?|typeRoots))( |$)/;
const GLOBS = /^(files|sideEffects|include|exclude) /;
const SUBPATH_KEYS = /^(exports|browser|typesVersions \S+) \S+$/;

export function isConfig(file: string): boolean {
  return /^(package|[jt]sconfig(\..+)?)\.json$/.test(path.basename(file));
}

export function findInConfig(
  { file, text }: Document,
  relocation: Relocation,
  movedFiles: readonly string[],
): Findings & { aliases: Alias[] } {
  const errors: ParseError[] = [];
  const top = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  const findings = {
    ...noFindings(error && printParseErrorCode(error.error)),
    aliases: [] as Alias[],
  };
  if (!top || error) return findings;

  const folder = path.dirname(file);
  const isManifest = path.basename(file) === MANIFEST;
  const isOwnManifest = isManifest && folder === relocation.folder;
  const baseUrl: unknown = findNodeAtLocation(top, ['compilerOptions', 'baseUrl'])?.value;
  const base = typeof baseUrl === 'string' ? path.resolve(folder, baseUrl) : folder;

  function replace({ offset, length, value }: Node, newValue: string): void {
    findings.handled.push([offset, offset + length]);
    if (newValue === value) return;
    findings.edits.push({ start: offset, end: offset + length, text: JSON.stringify(newValue) });
  }

  function visitKey(node: Node): void {
    const [, dot = '', subpath = ''] = /^(\.\/)?(.*)/s.exec(node.value as string)!;
    const key = dot + relocation.subpathAfter(subpath);
    if (key !== node.value && isTaken(key, node.parent!.parent!)) {
      throw new Error(`${file} has a key "${key}" already.`);
    }
    replace(node, key);
  }

  /** A key that the move also renames is not in the way. */
  function isTaken(key: string, object: Node): boolean {
    const subpath = key.replace(/^\.\//, '');
    return !!findNodeAtLocation(object, [key]) && relocation.subpathAfter(subpath) === subpath;
  }

  function visitPath(node: Node, keys: string[]): void {
    const [, not = '', written = ''] = /^(!?)(.*)/s.exec(node.value as string)!;
    const start = keys[1] === 'paths' ? base : folder;
    const renamed = relocation.renamed(written);
    const after = renamed === written ? relocation.relativeAfter(start, written) : renamed;
    replace(node, not + after);

    const target = path.resolve(start, written);
    const key = aliasKeyOf(keys, relocation.pantryName);
    if (key) findings.aliases.push({ key, target });
    const isGlob = GLOBS.test(keys.join(' ')) && /[*?[{]/.test(written);
    const pattern = { folder, before: written, after, matchBase: isManifest };
    const message =
      uncoveredWarning(written, target) ??
      (isGlob ? changeIn(pattern, relocation, movedFiles) : undefined) ??
      (after === written ? buildOutputWarning(written, target) : undefined);
    if (message) findings.warnings.push({ file, ...positionFinder(text)(node.offset), message });
  }

  function uncoveredWarning(written: string, target: string): string | undefined {
    const covered = target.replace(/[\\/][^\\/]*\*.*/s, '');
    const isLost = contains(covered, relocation.from) && !contains(covered, relocation.to);
    return isLost && !relocation.moves(covered)
      ? `"${written}" will no longer include the moved files.`
      : undefined;
  }

  function buildOutputWarning(written: string, target: string): string | undefined {
    return relocation.mayBeBuildOutput(target)
      ? `"${written}" may be built from the moved folder, and would then have to change.`
      : undefined;
  }

  for (const node of stringsIn(top)) {
    const isKey = node.parent?.type === 'property' && node.parent.children![0] === node;
    const keys = getNodePath(node).map(String);
    if (isKey) {
      if (isOwnManifest && SUBPATH_KEYS.test(keys.join(' '))) visitKey(node);
    } else if ((isManifest ? MANIFEST_PATHS : TSCONFIG_PATHS).test(keys.join(' '))) {
      visitPath(node, keys);
    }
  }
  if (base !== folder || baseUrl) findings.aliases.push({ key: '*', target: path.join(base, '*') });
  return findings;
}

/** The specifier by which a script imports the file under these keys. */
function aliasKeyOf([field, key = '.', third]: string[], packageName: string): string | undefined {
  if (field === 'compilerOptions') return key === 'paths' ? third : undefined;
  if (field === 'imports') return key;
  if (field === 'exports') return key.startsWith('.') ? packageName + key.slice(1) : packageName;
  return /^(main|module|browser|types|typings|sass|style)$/.test(field!) ? packageName : undefined;
}

function stringsIn(node: Node): Node[] {
  return node.type === 'string' ? [node] : (node.children ?? []).flatMap(stringsIn);
}
