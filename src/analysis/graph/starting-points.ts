// The files that the module graph starts from: entry points, examples, and the files that a pantry
// declares.

import path from 'node:path';
import memoize from 'lodash/memoize';
import {
  declaredHelpers,
  declaredPreview,
  unlessInvalid,
} from '../../core/declarations/declarations';
import type { PackageRoot } from '../../core/declarations/manifest';
import { declaredEngine, declaredExamples } from '../../core/declarations/sources';
import { entryPointNamesOf } from '../../core/discovery/location';
import { getOwn } from '../../core/model/collections';
import { PREVIEW_ENTRY_POINTS } from '../../core/model/entry-points';
import { presentEntryPoints } from '../../core/model/ingredient';
import { TEMPLATE_LANGUAGE_IDS } from '../../core/model/languages';
import { usesFractal } from '../../examples';
import { findExampleFiles, type ExampleFile } from '../../examples/files';
import { macroOf } from '../../examples/fixtures';
import { pathIn } from '../../fs/disk';
import type { Listings } from '../../fs/listings';
import { languageOfEntryPoint, templateOf, whyUnread, type Language } from '../../languages';
import { javaScript } from '../../languages/javascript';
import { PantryLanguages } from '../../languages/pantry-languages';
import { sass } from '../../languages/sass';
import type { IngredientNode } from './nodes';

export interface StartingPoint {
  file: string;
  language: Language | undefined;
  /** It may be anywhere, and does not count as the ingredient's own unless it is in its folder. */
  isShared?: boolean;
}

/** A file that a pantry declares for all of its ingredients. */
export interface SharedFile extends StartingPoint {
  /** Its declaration's key, under `roux`. */
  key: string;
  /** Set for code that the templates of this language need, in an application too. */
  forTemplates?: string;
}

export class StartingPoints {
  readonly #namesOf = memoize(entryPointNamesOf);
  readonly #exampleGlobsOf = memoize(declaredExamples);
  readonly #fractalSourcesFinderOf = memoize((pkg: PackageRoot) => {
    const { fractalSourcesFinder } =
      require('../../examples/fractal/static') as typeof import('../../examples/fractal/static');
    return fractalSourcesFinder(pkg, this.listings);
  });
  readonly languagesOf = memoize((pkg: PackageRoot | undefined) => new PantryLanguages(pkg));

  /** Throws for a declaration of the wrong shape. */
  readonly declaredIn = memoize((packageRoot: PackageRoot | undefined): SharedFile[] => {
    const { styles, script, template } = declaredPreview(packageRoot);
    const pageLanguage = template ? this.languagesOf(packageRoot).ofPage(template) : undefined;
    return [
      ...templateCodeOf(packageRoot),
      ...shared('preview.styles', styles, sass),
      ...shared('preview.script', script, javaScript),
      ...shared('preview.template', template, pageLanguage),
    ];
  });

  /** With their real paths. */
  readonly examplesOf = memoize((node: IngredientNode): (ExampleFile & StartingPoint)[] => {
    const { ingredient, packageRoot } = node;
    const found = findExampleFiles(ingredient, this.#exampleGlobsOf(packageRoot), this.listings);
    return found.map((example) => {
      const { format, filename } = example;
      const language =
        format === 'templates' ? this.languagesOf(packageRoot).ofExample(filename) : undefined;
      return { ...example, file: this.#realPathIn(node, filename), language };
    });
  });

  constructor(private readonly listings: Listings) {}

  /** The real paths of the entry points that an application's build loads, or that only a preview does. */
  entryPointsOf(node: IngredientNode, loadedBy: 'build' | 'preview'): StartingPoint[] {
    const { ingredient, packageRoot } = node;
    const points: StartingPoint[] = [];
    for (const key of this.#namesOf(packageRoot).keys()) {
      const filename = getOwn(ingredient.entryPoints, key)?.filename;
      if (!filename || PREVIEW_ENTRY_POINTS.has(key) !== (loadedBy === 'preview')) continue;
      const language =
        key === 'preview'
          ? this.languagesOf(packageRoot).ofPage(filename)
          : (languageOfEntryPoint(key) ?? this.languagesOf(packageRoot).ofFile(filename));
      if (!language && !whyUnread(filename, language)) continue;
      points.push({ file: this.#realPathIn(node, filename), language });
    }
    return points;
  }

  /** The examples, and the macro that fixtures call, which need not be an entry point. */
  exampleSourcesOf(node: IngredientNode): StartingPoint[] {
    const examples = this.examplesOf(node);
    const ofFractal = usesFractal(node.packageRoot) ? this.#fractalSourcesOf(node) : [];
    const hasFixtures = examples.some(({ format }) => format === 'fixtures');
    return [...examples, ...ofFractal, ...(hasFixtures ? this.macroOf(node) : [])];
  }

  /** The file of the ingredient's macro, if it has one. */
  macroOf({ ingredient }: IngredientNode): StartingPoint[] {
    const macro = macroOf(ingredient);
    return macro ? [{ file: macro.file, language: languageOfEntryPoint(macro.language) }] : [];
  }

  /** The declared files that affect an ingredient. For another pantry's, no preview file does. */
  sharedFilesOf({ ingredient, packageRoot, isOwn }: IngredientNode): SharedFile[] {
    const { preview } = ingredient.entryPoints;
    const files = isOwn
      ? this.declaredIn(packageRoot)
      : (unlessInvalid(() => templateCodeOf(packageRoot)) ?? []);
    const usesLanguage = (id: string): boolean =>
      templateOf(ingredient)?.language.id === id ||
      (!!preview && this.languagesOf(packageRoot).ofPage(preview.filename).id === id) ||
      presentEntryPoints(ingredient).some(
        ([, name]) => this.languagesOf(packageRoot).ofFile(name)?.id === id,
      );
    return files.filter(({ key, forTemplates }) =>
      forTemplates ? usesLanguage(forTemplates) : key !== 'preview.template' || !preview,
    );
  }

  /** Its variants' views, their layout, and the configurations that they inherit or refer to. */
  #fractalSourcesOf({ ingredient, packageRoot }: IngredientNode): StartingPoint[] {
    const { views, configs } = this.#fractalSourcesFinderOf(packageRoot!)(ingredient.path);
    const { main } = this.languagesOf(packageRoot);
    return [...views, ...configs].map((file) => ({
      file: this.listings.realPathIn(path.dirname(file), path.basename(file)),
      language: views.includes(file) ? main : undefined,
      isShared: true,
    }));
  }

  #realPathIn({ folder }: IngredientNode, filename: string): string {
    if (!filename.includes('/')) return this.listings.realPathIn(folder, filename);
    const file = pathIn(folder, filename);
    return this.listings.realPathIn(path.dirname(file), path.basename(file));
  }
}

function shared(key: string, file: string | undefined, language?: Language): SharedFile[] {
  return file ? [{ key, file, language }] : [];
}

/** The helpers module, and each engine's setup. */
function templateCodeOf(packageRoot: PackageRoot | undefined): SharedFile[] {
  const modules = [
    { key: 'helpers', file: declaredHelpers(packageRoot), forTemplates: 'handlebars' },
    ...TEMPLATE_LANGUAGE_IDS.map((id) => ({
      key: `templates.${id}.setup`,
      file: declaredEngine(packageRoot, id).setup,
      forTemplates: id,
    })),
  ];
  return modules.flatMap(({ file, ...rest }) =>
    file ? { ...rest, file, language: javaScript } : [],
  );
}
