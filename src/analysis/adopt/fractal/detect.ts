// Tells whether a package is a Fractal project, and which engine it uses.

import path from 'node:path';
import get from 'lodash/get';
import { hasExtension } from '../../../core/model/languages';
import { usesFractal } from '../../../examples';
import { asText } from '../../../examples/fractal/component';
import { configNamed, parseName, plainConfigIn } from '../../../examples/fractal/files';
import { childPath, segmentsBetween } from '../../../fs/disk';
import { languageOfFile, type TemplateLanguage } from '../../../languages';
import { handlebars } from '../../../languages/handlebars';
import { nunjucks } from '../../../languages/nunjucks';
import { GUIDE, type Library } from '../library';
import { FractalSettings } from './settings';

const FRACTAL_PACKAGE = /@(frctl|fractality)\//;
const OTHER_ADAPTER = /@(?:frctl|fractality)\/(twig|mustache|consolidate|react)\b/;
const SETTING_CALL = /fractal\s*\.\s*components\b|["'`]components\.path/i;
const VIEW = /\.(hbs|handlebars|njk|nunj|nunjucks|html)$/;
const HANDLE = /(\{\{[~#]*>|\b(render|include|extends))\s*["']?@(?!partial-block)[\w-]+(?![\w/-])/;
const CONFIG_KEY = /\bcontext["']?\s*:|\bvariants["']?\s*:\s*[[-]/;
const FIXED_SETTINGS = ['components.splitter', 'components.yield', 'components.files'];

export interface Fractal {
  settings: FractalSettings;
  language: TemplateLanguage;
  /** That of its views. */
  extension: string;
}

/**
 * Adopting a Fractal project edits its files, so one configuration or a dependency is not enough.
 *
 * @throws If it is one that is not supported.
 */
export function findFractal(library: Library): Fractal | undefined {
  const settings = new FractalSettings(library, setupFilesOf(library));
  if (settings.files.length > 0) return fromSettings(library, settings);

  const declared = [nunjucks, handlebars].find(({ id }) => library.declared('entryPoints', id));
  if (usesFractal(library) && declared) {
    const [name] = [library.declared('entryPoints', declared.id)].flat();
    return { settings, language: declared, extension: path.extname(String(name)) };
  }

  const views = library.filesInFolders().filter((file) => VIEW.test(file));
  const configured = views.filter((view) => hasConfig(library, view));
  const isListed = library.dependencies.some((name) => FRACTAL_PACKAGE.test(name));
  if (!isListed && configured.length === 0) return undefined;
  const withHandles = views.filter((view) => HANDLE.test(library.textOf(view)));
  const [view] = [...configured, ...withHandles];
  const isCommon = configured.length * 2 > new Set(views.map((each) => path.dirname(each))).size;
  if (!view || !(isListed || isCommon || withHandles.length > 0)) return undefined;

  library.note(
    'The file that sets Fractal up was not found, so its default context and static folder are left out.',
  );
  const extension = path.extname(view);
  const hasTags = views.some(
    (each) => each.endsWith(extension) && library.textOf(each).includes('{%'),
  );
  return {
    settings,
    extension,
    language: hasTags || languageOfFile(view) === nunjucks ? nunjucks : handlebars,
  };
}

function fromSettings(library: Library, settings: FractalSettings): Fractal {
  const adapter = OTHER_ADAPTER.exec(settings.text)?.[1];
  if (adapter)
    throw new Error(
      `Fractal with ${adapter} is not supported, only with Handlebars or Nunjucks. See ${GUIDE}.`,
    );
  const changed = FIXED_SETTINGS.find((key) => settings.get(key));
  if (changed)
    throw new Error(
      `Fractal's setting "${changed}" is not supported. Go back to its default first.`,
    );

  const extension = asText(settings.get('components.ext')) ?? '.hbs';
  const isNunjucks =
    /["'][^"']*nunjucks[^"']*["']/.test(settings.text) &&
    (extension !== '.hbs' || !/handlebars/i.test(settings.text));
  const isDeclared = library.declared('entryPoints', nunjucks.id) !== undefined;
  return {
    settings,
    extension,
    language:
      isNunjucks || isDeclared || languageOfFile(extension) === nunjucks ? nunjucks : handlebars,
  };
}

function setupFilesOf(library: Library): string[] {
  const mayHaveOne = (folder: string, names: string[]): boolean => {
    const depth = segmentsBetween(library.folder, folder).length;
    return depth === 0 || (depth <= 2 && !names.some((name) => VIEW.test(name)));
  };
  const files = library.filesInFolders(mayHaveOne).filter((it) => hasExtension(it, 'javaScript'));
  const main: unknown = get(library.manifest, 'fractal.main');
  if (typeof main === 'string') files.push(path.resolve(library.folder, main));
  return [...new Set(files)].filter((file) => {
    const text = library.textOf(file);
    return SETTING_CALL.test(text) || /(require\(|from )\s*["']@(frctl|fractality)\//.test(text);
  });
}

/** Whether a view has a configuration with a context or variants beside it. */
function hasConfig(library: Library, view: string): boolean {
  const folder = path.dirname(view);
  const { name } = parseName(path.basename(view), path.extname(view));
  const isNamedAfterFolder = name === parseName(path.basename(folder)).name;
  const names = library.folders.get(folder)!;
  const config =
    configNamed(name, names) ?? (isNamedAfterFolder ? plainConfigIn(names) : undefined);
  return config !== undefined && CONFIG_KEY.test(library.textOf(childPath(folder, config)));
}
