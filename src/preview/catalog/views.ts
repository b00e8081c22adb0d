import fs from 'node:fs';
import path from 'node:path';
import Handlebars from 'handlebars';
import memoize from 'lodash/memoize';

/** The catalog's own styles and scripts, as the package's build leaves them. */
export const BROWSER_FILES: ReadonlyMap<string, string> = new Map(
  ['catalog.css', 'catalog.js'].map((name) => [name, path.join(__dirname, '../browser', name)]),
);

const viewNamed = memoize((name: string) => {
  const source = fs.readFileSync(path.join(__dirname, '../views', `${name}.hbs`), 'utf8');
  return Handlebars.create().compile(source, { preventIndent: true });
});

export function renderView(
  name: 'frame' | 'layout' | 'index' | 'docs' | 'failure',
  context: object,
): string {
  return viewNamed(name)(context);
}

export interface Layout {
  pantryName: string;
  title: string;
  /** The relative URLs of the catalog's root and of its first page. */
  root: string;
  home: string;
  /** The ingredient that the page is about. */
  name?: string;
  edition?: string;
}

export function renderPage(
  name: 'index' | 'docs' | 'failure',
  layout: Layout,
  context: object,
): string {
  return renderView('layout', {
    ...layout,
    page: name,
    brand: layout.pantryName.split(/(?<=\/)/),
    documentTitle: [...new Set([layout.title, layout.pantryName])].join(' · '),
    body: renderView(name, { ...layout, ...context }),
  });
}
