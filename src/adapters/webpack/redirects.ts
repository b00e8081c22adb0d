// An application may send an ingredient path elsewhere, and then the application wins.

import type { Compiler, ResolveOptions, RuleSetCondition, RuleSetRule } from 'webpack';
import { contains, nearestFolderWith, realPath } from '../../fs/disk';
import { MARKER } from '../../core/model/entry-points';
import { splitRequest } from '../../core/model/ingredient-path';
import { toSettings } from '../../core/resolution/config';
import { findPackage } from '../../core/resolution/find-package';
import { settingsFor, type Import, type ImportResult } from '../../core/resolution/resolve-import';

/** Whether these options have the bundler look for a package anywhere but in `node_modules`. */
export function mayRedirect(options: { modules?: unknown[]; tsConfig?: unknown }): boolean {
  return !!options.tsConfig || !!options.modules?.flat().some((each) => each !== 'node_modules');
}

/** Whether `file`, which the bundler's own resolver found, is not simply the pantry's. */
export function isRedirect(
  file: string,
  { request, importer }: Import,
  outcome: ImportResult,
): boolean {
  const real = realPath(file);
  if (outcome.file !== undefined && contains(realPath(outcome.packageRoot.folder), real)) {
    const ingredient = nearestFolderWith(MARKER, real);
    return !!ingredient && ingredient !== nearestFolderWith(MARKER, realPath(outcome.file));
  }
  // The plugin's `config` may name another copy than the installed one.
  const plain = settingsFor(importer, toSettings());
  const installed = findPackage(splitRequest(request).packageName, plain);
  return !installed || !contains(realPath(installed.folder), real);
}

/**
 * The `resolve` options of the rules that match a file, in order. Rspack does not hand them to a
 * plugin. A rule that depends on more than the file's path, such as on its `issuer`, is left out.
 */
export function ruleOptionsFor({ options }: Compiler, file: string | undefined): ResolveOptions[] {
  const isMatch = (rule: RuleSetRule): boolean =>
    [rule.test, rule.include, rule.resource].every((each) => !each || matches(each, file!)) &&
    !(rule.exclude && matches(rule.exclude, file!)) &&
    !(rule.issuer ?? rule.resourceQuery ?? rule.dependency ?? rule.issuerLayer);
  const matching = (rules: unknown[] = []): RuleSetRule[] =>
    (rules.filter((rule) => rule && typeof rule === 'object') as RuleSetRule[]).filter(isMatch);
  const optionsOf = (rule: RuleSetRule): ResolveOptions[] => [
    ...(rule.resolve ? [rule.resolve] : []),
    ...[...matching(rule.rules), ...matching(rule.oneOf).slice(0, 1)].flatMap(optionsOf),
  ];
  return file === undefined ? [] : matching(options.module.rules).flatMap(optionsOf);
}

/** https://rspack.rs/config/module-rules#condition */
function matches(condition: RuleSetCondition, file: string): boolean {
  if (typeof condition === 'string') return file.startsWith(condition);
  if (typeof condition === 'function') return condition(file);
  if (Array.isArray(condition)) return condition.some((each) => matches(each, file));
  if ('source' in condition) return file.search(condition) !== -1;
  const { and = [], or, not } = condition;
  return (
    matches(or ?? '', file) && and.every((it) => matches(it, file)) && !(not && matches(not, file))
  );
}
