// Reads a Fractal project without running its configurations, for the graph and `roux adopt`.

import { runSync } from '../../async/task';
import type { PackageRoot } from '../../core/declarations/manifest';
import { isObject } from '../../core/model/arguments';
import type { Listings } from '../../fs/listings';
import { isDataFile } from '../../languages/data';
import { knownPartOf, StaticModules } from '../../languages/javascript/evaluate';
import { inFile, withFallback } from '../../languages/source-error';
import { isPlain } from '../merge';
import { projectOptionsOf, parseReference } from '.';
import type { Variant } from './component';
import { readConfigData } from './files';
import { FractalProject } from './project';

/** @param onUnknown Called with the key of each setting that only running the file would give. */
export function readStaticConfig(
  file: string,
  modules: StaticModules,
  onUnknown: (key: string) => void = () => {},
): unknown {
  if (isDataFile(file)) return inFile(file, () => readConfigData(file));
  const exported = modules.mainOf(file);
  const config = typeof exported === 'function' ? (exported as () => unknown)() : exported;
  if (!isPlain(config)) return (onUnknown('*'), {});
  for (const [key, value] of Object.entries(config)) knownPartOf(value, () => onUnknown(key));
  return knownPartOf(config);
}

/** The strings in a context that refer to another component. */
export function referencesIn(value: unknown, seen = new Set<unknown>()): string[] {
  if (typeof value === 'string') return value.startsWith('@') ? [value] : [];
  if (!isObject(value) || seen.has(value)) return [];
  seen.add(value);
  return Object.values(value).flatMap((each) => referencesIn(each, seen));
}

/** The project of a pantry that declares the format. A broken configuration counts as empty. */
export function openStaticProject(pkg: PackageRoot, listings: Listings): FractalProject {
  const modules = new StaticModules(pkg.folder);
  const readConfig = (file: string): unknown =>
    withFallback({}, () => readStaticConfig(file, modules));
  return new FractalProject({ ...projectOptionsOf(pkg), listings, readConfig });
}

/** Lists what the previews of the component in a folder are made from, besides what views include. */
export function fractalSourcesFinder(
  pkg: PackageRoot,
  listings: Listings,
): (folder: string) => { views: string[]; configs: string[] } {
  const project = openStaticProject(pkg, listings);

  function sourcesOf(folder: string): { views: string[]; configs: string[] } {
    const own = runSync(project.componentIn(folder), 'buildGraph')?.variants ?? [];
    const views = new Set(own.map(({ view }) => view));
    const reached = new Set<Variant>(own);
    for (const variant of own) {
      const layout = runSync(project.layoutOf(variant), 'buildGraph');
      if (layout) views.add(layout.view);
      if (layout?.variant) reached.add(layout.variant);
    }
    for (const { context } of reached) {
      for (const { handle, isHtml } of referencesIn(context).map(parseReference)) {
        const target = runSync(project.find(handle), 'buildGraph');
        if (target) reached.add(target);
        if (target && isHtml) views.add(target.view);
      }
    }
    const configs = new Set([...reached].flatMap(({ configFiles }) => configFiles));
    return { views: [...views], configs: [...configs] };
  }
  return (folder) => withFallback({ views: [], configs: [] }, () => sourcesOf(folder));
}
