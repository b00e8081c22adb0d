import fs from 'node:fs';
import path from 'node:path';
import Handlebars from 'handlebars';
import once from 'lodash/once';

const template = once(() =>
  Handlebars.create().compile(
    fs.readFileSync(path.join(__dirname, '../../views/preview.hbs'), 'utf8'),
  ),
);

/** The page of an ingredient that has no `preview.hbs`. */
export function defaultPage(context: object, markup: string): string {
  return template()({ ...context, markup });
}
