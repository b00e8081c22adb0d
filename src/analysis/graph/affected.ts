// Which ingredients a changed file affects.

import path from 'node:path';
import memoize from 'lodash/memoize';
import { declaresPostcss } from '../../core/declarations/declarations';
import { MANIFEST } from '../../core/declarations/manifest';
import { ancestorsOf, childPath, contains, isFolder, realPath } from '../../fs/disk';
import { memoized } from '../../fs/memo';
import { isModule, isSassLoad, type ComputedReference } from '../../languages/reference';
import { isRelative } from '../../languages/specifier';
import { CONFIG_FILES } from '../../languages/tsconfig';
import { reachedFrom } from './digraph';
import { allLinksOf, requestOf, type Link, type SourceFile } from './link';
import { urlCandidatesIn, type ModuleGraph } from './module-graph';

/** What a result depends on: these paths, and everything in these folders. */
interface Inputs {
  paths: string[];
  folders: string[];
}

type Dependent = [id: string, inputs: Inputs];

/** Finds the ingredients that contain a file, read it, or would if it existed, as when it is deleted. */
export function directlyAffectedFinder(graph: ModuleGraph): (file: string) => string[] {
  const inputsOf = memoize(inputsFinder(graph));
  const ofSources = [...graph.sourcesOf].flatMap(([{ id }, sources]) =>
    Array.from(sources, (source): Dependent => [id, inputsOf(source)]),
  );
  return dependentsFinder([...ingredientInputsOf(graph), ...ofSources], graph);
}

/**
 * Finds the ingredients whose preview a file affects. Unlike `Graph.affectedBy`, it follows styles
 * and scripts file by file: to load a button's Sass is not to depend on its template. To render an
 * ingredient is to depend on all of it, since its examples and assets come with its template.
 */
export function affectedPreviewsFinder(graph: ModuleGraph): (file: string) => string[] {
  const inputsOf = inputsFinder(graph);
  const sources = [...graph.sources.values()];
  const ids = new Set(Array.from(graph.sourcesOf.keys(), ({ id }) => id));

  // The keys and values are ingredient paths and absolute file paths, which cannot collide.
  const dependents = new Map<string, Set<string>>();
  for (const [{ id }, own] of graph.sourcesOf)
    for (const { file } of own) add(dependents, file, id);
  for (const source of sources) {
    for (const { file, target, reference } of allLinksOf(source)) {
      if (file) add(dependents, file, source.file);
      if (target && target !== source.owner && reference.kind === 'partial')
        add(dependents, target.id, source.file);
    }
    for (const { prefix, kind } of source.computed) {
      // A template's data may name any ingredient or asset.
      if (prefix === '' && kind !== 'partial' && kind !== 'asset') continue;
      for (const id of ids) if (mayMean(prefix, id)) add(dependents, id, source.file);
    }
  }

  const ofSources = sources.map((source): Dependent => [source.file, inputsOf(source)]);
  const findDirect = dependentsFinder([...ingredientInputsOf(graph), ...ofSources], graph);
  // A file that cannot be parsed may import any other.
  const unparsed = sources.filter(({ error }) => error).map(({ file }) => file);
  return (file) => {
    const direct = new Set([...findDirect(file), ...unparsed]);
    const reached = reachedFrom(direct, (key) => [...(dependents.get(key) ?? [])]);
    return [...new Set([...direct, ...reached.keys()])].filter((key) => ids.has(key));
  };
}

/** Each ingredient's folder, and the files that its pantry declares for it. */
function ingredientInputsOf(graph: ModuleGraph): Dependent[] {
  const postcssConfigs = postcssConfigsOf(graph);
  return Array.from(graph.sourcesOf.keys(), (node) => {
    const { id, folder, packageRoot } = node;
    const paths = graph.startingPoints.sharedFilesOf(node).map(({ file }) => file);
    if (packageRoot) paths.push(childPath(packageRoot.folder, MANIFEST));
    if (node.isOwn) paths.push(...postcssConfigs);
    return [id, { paths, folders: [folder] }];
  });
}

/** Finds the ids of those that have a file among their inputs. */
function dependentsFinder(
  dependents: readonly Dependent[],
  { memo }: ModuleGraph,
): (file: string) => string[] {
  const idsByPath = new Map<string, Set<string>>();
  const idsByFolder = new Map<string, Set<string>>();
  const inRealFolder = (file: string): string =>
    childPath(memoized(memo, realPath, path.dirname(file)), path.basename(file));
  for (const [id, { paths, folders }] of dependents) {
    for (const each of paths) add(idsByPath, inRealFolder(each), id);
    for (const each of folders) add(idsByFolder, memoized(memo, realPath, each), id);
  }

  return (file) => {
    const given = path.resolve(file);
    const real = realPath(given);
    // A symbolic link in an ingredient's folder belongs to that ingredient, wherever it points.
    const found = [real, inRealFolder(given)].flatMap((each) => [
      idsByPath.get(each),
      ...[...ancestorsOf(each)].map((folder) => idsByFolder.get(folder)),
    ]);
    if (isFolder(given)) {
      for (const [each, ids] of [...idsByPath, ...idsByFolder]) {
        if (contains(real, each)) found.push(ids);
      }
    }
    return found.flatMap((ids) => [...(ids ?? [])]);
  };
}

/** Finds the ingredients with a computed specifier, such as `ui/icons/#{$name}`, that may mean `id`. */
export function possibleUsersFinder({ pantry, sourcesOf }: ModuleGraph): (id: string) => string[] {
  const usersByPrefix = new Map<string, Set<string>>();
  for (const [{ id }, sources] of sourcesOf) {
    for (const { prefix } of [...sources].flatMap(({ computed }) => computed)) {
      if (prefix.startsWith(`${pantry.name}/`)) add(usersByPrefix, prefix, id);
    }
  }
  return (id) =>
    [...usersByPrefix].flatMap(([prefix, users]) => (mayMean(prefix, id) ? [...users] : []));
}

function mayMean(prefix: string, id: string): boolean {
  return id.startsWith(prefix) || prefix.startsWith(`${id}/`);
}

export function postcssConfigsOf({ packageRoot, linker }: ModuleGraph): string[] {
  if (!packageRoot || !declaresPostcss(packageRoot)) return [];
  return linker.finder.listings
    .entriesIn(packageRoot.folder)
    .filter(({ name }) => /^(\.postcssrc|(postcss|tailwind)\.config\.)/.test(name))
    .map(({ name }) => childPath(packageRoot.folder, name));
}

function add(idsByKey: Map<string, Set<string>>, key: string, id: string): void {
  idsByKey.set(key, (idsByKey.get(key) ?? new Set<string>()).add(id));
}

function inputsFinder(graph: ModuleGraph): (source: SourceFile) => Inputs {
  const urlCandidatesOf = urlCandidatesIn(graph);
  const configFilesOf = memoize((folder: string): string[] => {
    const { listings, packages } = graph.linker.finder;
    // Missing files count too, since they may just have been deleted.
    const files: string[] = [];
    for (const each of ancestorsOf(folder)) {
      files.push(...[MANIFEST, ...CONFIG_FILES].map((name) => childPath(each, name)));
      if (listings.entryIn(each, MANIFEST)) break;
    }
    return [...files, ...packages.configFilesOf(folder)];
  });

  const pathsOfUrl = (url: string, { file, language }: SourceFile): string[] =>
    language?.id === 'sass'
      ? urlCandidatesOf(url, file).map((candidate) => candidate.file)
      : [path.resolve(file, '..', url)];

  function pathsOf({ reference, file, miss, consulted = [] }: Link, source: SourceFile): string[] {
    const { kind, specifier } = reference;
    const resolver = source.language!.resolverFor(kind);
    // Adding or removing any candidate changes the result. A style sheet tries every specifier as a path.
    const isPath = source.language!.id === 'sass' || isRelative(specifier);
    const written = isPath ? requestOf(reference, source)?.path : undefined;
    const bases = [written && path.resolve(source.file, '..', written), miss?.base];
    const isMissingUrl = written && miss && !isSassLoad(kind) && !isModule(kind);
    return [
      ...(file ? [file] : []),
      ...consulted,
      ...bases.flatMap((base) => (base ? resolver.candidates(base, kind).flat() : [])),
      ...(isMissingUrl ? pathsOfUrl(specifier, source) : []),
    ];
  }

  /** A computed specifier may mean any file in the folder that its prefix names. */
  function foldersOf({ prefix }: ComputedReference, source: SourceFile): string[] {
    const folder = prefix.replace(/[^/]*$/, '');
    const isPath = isRelative(prefix) || (source.language?.id === 'sass' && folder !== '');
    return [
      ...(isPath ? pathsOfUrl(folder, source) : []),
      ...(source.searchPaths?.foldersOf(prefix) ?? []),
    ];
  }

  return (source) => {
    const links = allLinksOf(source);
    const isScript = source.language?.id === 'javaScript';
    const configFiles = isScript ? configFilesOf(path.dirname(source.file)) : [];
    return {
      paths: [source.file, ...configFiles, ...links.flatMap((link) => pathsOf(link, source))],
      folders: [
        ...links.flatMap(({ miss }) => (miss?.kind === 'ingredient' ? miss.base : [])),
        ...source.computed.flatMap((each) => foldersOf(each, source)),
      ],
    };
  };
}
