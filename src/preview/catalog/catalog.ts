import path from 'node:path';
import groupBy from 'lodash/groupBy';
import { findProblems } from '../../check/find-problems';
import { loadPantry } from '../../discovery/load-pantry';
import { MANIFEST } from '../../declarations/manifest';
import { folderOf, openPantry } from '../../discovery/place';
import { documentOf } from '../../search/document';
import type { SearchDocument } from '../../search/search-index';
import { graphOf } from '../../graph/graph';
import { survey } from '../../graph/survey';
import { childPath } from '../../io/disk';
import { runAsync, type Task } from '../../io/task';
import { TimeSlice } from '../../io/time-slice';
import { MARKER } from '../../model/entry-points';
import type { Pantry } from '../../model/pantry';
import { getOwn } from '../../model/records';
import type { Project } from '../project';
import { Failure } from '../render/failure';
import type { Outputs, Track } from '../render/outputs';
import { digest, rootFrom, type Addresses } from './addresses';
import { docsPage, type Analysis, type DocsPage } from './docs-page';
import { renderPage } from './views';

/** An owner of outputs that no ingredient can share a name with. */
const WHOLE_PANTRY = '/';

export interface IndexPage {
  html: string;
  /** A script, not JSON, so that search works from a `file:` URL too. */
  searchScript: string;
}

/** The pages that need the whole pantry. */
export class Catalog {
  constructor(
    private readonly project: Project,
    private readonly outputs: Outputs,
    private readonly addresses: Addresses,
  ) {}

  index(): Promise<IndexPage> {
    return this.outputs.get(WHOLE_PANTRY, 'index', (track) => runAsync(this.#index(track)));
  }

  analysis(): Promise<Analysis> {
    return this.outputs.get(WHOLE_PANTRY, 'analysis', (track) => runAsync(this.#analyze(track)));
  }

  docs(name: string, analysis: Analysis): DocsPage {
    const ingredient = getOwn(analysis.pantry.ingredients, name);
    if (!ingredient) throw new Failure(`The ingredient "${name}" is gone.`);
    return docsPage(ingredient, analysis, this.addresses);
  }

  *#load(track: Track): Task<Pantry> {
    const { name, folder, settings } = this.project;
    track(childPath(folder, MANIFEST));
    const place = openPantry(name, folder);
    const pantry = yield* loadPantry(place, settings.tests, (group) =>
      track(folderOf(place.root, group)),
    );
    for (const ingredient of Object.values(pantry.ingredients)) {
      track(ingredient.path);
      track(childPath(ingredient.path, MARKER));
    }
    return pantry;
  }

  *#analyze(track: Track): Task<Analysis> {
    const pantry = yield* this.#load(track);
    const surveyed = yield* survey(pantry, this.project.settings);
    for (const { file, links } of surveyed.sources.values()) {
      track(file);
      for (const { miss, target } of links) {
        if (miss) track(path.dirname(miss.base));
        if (target) track(target.folder);
      }
    }
    const graph = graphOf(surveyed);
    return { pantry, graph, problems: yield* findProblems(surveyed, graph) };
  }

  *#index(track: Track): Task<IndexPage> {
    const pantry = yield* this.#load(track);
    const slice = new TimeSlice();
    const documents: (SearchDocument & { url: string })[] = [];
    for (const ingredient of Object.values(pantry.ingredients)) {
      documents.push({ ...documentOf(ingredient), url: this.addresses.docs(ingredient.name) });
      yield* slice.pauseIfSpent();
    }

    const searchScript = `window.rouxDocuments = ${JSON.stringify(documents).replaceAll('<', '\\u003c')};\n`;
    // The slash keeps `__proto__` and `2` from being special as keys.
    const byGroup = groupBy(documents, ({ name }) => `/${name.split('/').slice(0, -1).join('/')}`);
    const groups = Object.keys(byGroup)
      .sort()
      .map((key) => ({ name: key.slice(1), ingredients: byGroup[key] }));
    const root = rootFrom(0);
    const html = renderPage(
      'index',
      { pantryName: pantry.name, title: 'Ingredients', root, home: root + this.addresses.index },
      {
        groups,
        count: `${documents.length} ingredient${documents.length === 1 ? '' : 's'}`,
        searchVersion: digest(searchScript),
      },
    );
    return { html, searchScript };
  }
}
