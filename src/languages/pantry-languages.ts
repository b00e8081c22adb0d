// Which language a file is in, where that depends on what its pantry declares.

import path from 'node:path';
import {
  declarationsOf,
  declaredEntryPoints,
  sectionOf,
  type EntryPointNames,
} from '../core/declarations/declarations';
import type { PackageRoot } from '../core/declarations/manifest';
import { isTemplateLanguage, languageOfFile, TEMPLATE_LANGUAGES } from '.';
import { handlebars } from './handlebars';
import type { Language, TemplateLanguage } from './language';

export class PantryLanguages {
  readonly #declared: EntryPointNames;

  constructor(private readonly packageRoot: PackageRoot | undefined) {
    this.#declared = declaredEntryPoints(packageRoot);
  }

  /** That of new templates: the first that the pantry declares, or else Handlebars. */
  get main(): TemplateLanguage {
    const keys = [...this.#declared.keys()];
    return (
      keys.flatMap((key) => TEMPLATE_LANGUAGES.filter(({ id }) => id === key))[0] ?? handlebars
    );
  }

  /**
   * Nunjucks and Twig are read only in a pantry that shows it uses them. In any other, such a file
   * belongs to a tool whose search paths roux does not know.
   */
  reads(language: Language): boolean {
    if (!isTemplateLanguage(language) || language === handlebars) return true;
    const { packageRoot } = this;
    return (
      this.#declared.has(language.id) ||
      language.id in sectionOf(packageRoot, 'templates') ||
      ['examples', 'loadPaths', 'aliases'].some((key) => key in declarationsOf(packageRoot))
    );
  }

  /** For a file that nothing has loaded. If `template.html` is Nunjucks, so is any other `.html` file. */
  ofFile(file: string): Language | undefined {
    const language = this.#byExtension(file);
    return language && this.reads(language) ? language : undefined;
  }

  /** For a preview page, which is Handlebars unless its extension says otherwise. */
  ofPage(file: string): TemplateLanguage {
    const language = this.#byExtension(file);
    return isTemplateLanguage(language) ? language : handlebars;
  }

  ofExample(file: string): TemplateLanguage {
    const language = this.#byExtension(file);
    return isTemplateLanguage(language) ? language : this.main;
  }

  #byExtension(file: string): Language | undefined {
    const isAlike = (name: string): boolean => path.extname(name) === path.extname(file);
    return (
      languageOfFile(file) ??
      TEMPLATE_LANGUAGES.find(
        ({ id, takesAnyExtension }) => takesAnyExtension && this.#declared.get(id)?.some(isAlike),
      )
    );
  }
}
