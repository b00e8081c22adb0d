// The catalog's own pages are Handlebars templates, in ../views.

import fs from 'node:fs';
import path from 'node:path';
import Handlebars from 'handlebars';
import memoize from 'lodash/memoize';
import { readSource } from '../../languages/read-source';
import type { RenderError } from '../render/errors';
import type { ResolvedOptions } from '../render/options';

const LINES_AROUND = 2;
const MAX_LINE_LENGTH = 200;

/** The path of a style sheet or a script that is built from ../browser. */
export function browserFile(name: string): string {
  return path.join(__dirname, '../browser', name);
}

/** The catalog's own styles and scripts. */
export const BROWSER_FILES: ReadonlyMap<string, string> = new Map(
  ['catalog.css', 'catalog.js'].map((name) => [name, browserFile(name)]),
);

const compileView = memoize((name: string) => {
  const source = fs.readFileSync(path.join(__dirname, '../views', `${name}.hbs`), 'utf8');
  return Handlebars.create().compile(source, { preventIndent: true });
});

export type PageView = 'index' | 'docs' | 'error';

export function renderView(name: PageView | 'frame' | 'layout' | 'report', data: object): string {
  return compileView(name)(data);
}

interface Layout {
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

/** For the live server only, since it shows source code. */
export function renderErrorPage(
  title: string,
  error: RenderError,
  { name, folder }: ResolvedOptions,
  root: string,
): string {
  return renderInLayout(
    'error',
    { pantryName: name, title, root, homeUrl: root },
    { ...error.forPage(folder), excerpt: excerptOf(error) },
  );
}

/** The lines of source around the error. */
function excerptOf({ file, position }: RenderError): object[] {
  if (!file || !position) return [];
  try {
    return readSource(file)
      .trimEnd()
      .split(/\r\n?|\n/)
      .map((text, index) => ({
        number: index + 1,
        text: text.slice(0, MAX_LINE_LENGTH),
        isErrorLine: index + 1 === position.line,
      }))
      .filter(({ number }) => Math.abs(number - position.line) <= LINES_AROUND);
  } catch {
    // The page's message already says that the file cannot be read.
    return [];
  }
}
