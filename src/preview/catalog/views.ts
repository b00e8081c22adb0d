// The catalog's own pages are Handlebars templates, in ../views.

import fs from 'node:fs';
import path from 'node:path';
import Handlebars from 'handlebars';
import memoize from 'lodash/memoize';

/** The catalog's own styles and scripts, built from ../browser. */
export const BROWSER_FILES: ReadonlyMap<string, string> = new Map(
  ['catalog.css', 'catalog.js'].map((name) => [name, path.join(__dirname, '../browser', name)]),
);

const compileView = memoize((name: string) => {
  const source = fs.readFileSync(path.join(__dirname, '../views', `${name}.hbs`), 'utf8');
  return Handlebars.create().compile(source, { preventIndent: true });
});

export type PageView = 'index' | 'docs' | 'error';

export function renderView(name: PageView | 'frame' | 'layout', data: object): string {
  return compileView(name)(data);
}

export interface Layout {
  pantryName: string;
  title: string;
  /** The relative URLs of the catalog's root and of its home page. */
  root: string;
  homeUrl: string;
  /** The ingredient that the page is about. */
  name?: string;
  sidebarVersion?: string;
}

export function renderInLayout(name: PageView, layout: Layout, data: object): string {
  return renderView('layout', {
    ...data,
    ...layout,
    page: name,
    brand: layout.pantryName.split(/(?<=\/)/),
    documentTitle: [...new Set([layout.title, layout.pantryName])].join(' · '),
    content: renderView(name, { ...layout, ...data }),
  });
}
