import path from 'node:path';
import { childPath, entriesIn, isFile } from '../../fs/disk';
import { runAsync } from '../../async/task';
import { TimeSlice } from '../../async/task';
import { MARKER } from '../../core/model/entry-points';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import type { Pantry } from '../../core/model/pantry';
import { formatError } from '../../core/model/roux-error';
import { readMarkdown } from '../../markdown/read-docs';
import type { Outputs } from '../render/outputs';
import type { Addresses } from './addresses';
import { articleOf, type Article } from './article';
import { README } from './docs-links';
import { inReadingOrder, type Entry } from './listing';
import type { Source } from './page';
import { escapeHtml } from './pieces';

/** An owner of outputs that no ingredient can share a name with. */
const OWNER = '/docs';

/** A pantry's Markdown files, each parsed once for as long as it stays the same. */
export class Library {
  constructor(
    private readonly outputs: Outputs,
    private readonly addresses: Addresses,
  ) {}

  async docsOf(ingredient: Ingredient): Promise<Source & { title: string }> {
    const file = childPath(ingredient.path, MARKER);
    const article = await this.#read(file);
    return { file, article, title: titleOf(article, ingredient) };
  }

  /** That of the first of `folders` to have one. */
  async readme(folders: readonly string[]): Promise<Source | undefined> {
    for (const folder of folders) {
      this.outputs.watcher?.add(folder);
      const file = entriesIn(folder)
        .filter(({ name }) => README.test(name))
        .map(({ name }) => childPath(folder, name))
        .find(isFile);
      if (file) return { file, article: await this.#read(file).catch(unreadable) };
    }
    return undefined;
  }

  /** A page that cannot be read is listed with the cause, and keeps no other from being shown. */
  async entries(pantry: Pantry): Promise<Entry[]> {
    const slice = new TimeSlice();
    const entries: Entry[] = [];
    for (const ingredient of Object.values(pantry.ingredients)) {
      const { name } = ingredient;
      const article = await this.#read(childPath(ingredient.path, MARKER)).catch(unreadable);
      const { description, status, order, prose } = article;
      entries.push({
        name,
        ingredientPath: ingredientPathOf(ingredient),
        url: this.addresses.docs(name),
        title: titleOf(article, ingredient),
        description,
        status,
        order,
        prose,
      });
      await runAsync(slice.pauseIfSpent());
    }
    return inReadingOrder(entries);
  }

  #read(file: string): Promise<Article> {
    return this.outputs.get(OWNER, file, (track) => {
      track(file);
      return articleOf(readMarkdown(file));
    });
  }
}

function titleOf({ title }: Article, ingredient: Ingredient): string {
  return title || path.basename(ingredient.path);
}

function unreadable(error: unknown): Article {
  const description = formatError(error);
  return {
    ...articleOf(''),
    description,
    lead: [`<p class="fault">${escapeHtml(description)}</p>`],
  };
}
