import path from 'node:path';
import {
  functionsIn,
  importHelpers,
  type Helper,
  type HelpersByName,
} from '../../../adapters/handlebars/helper-modules';
import { findModule } from '../../../adapters/modules/find-module';
import { placeOfError } from '../../../adapters/modules/module-loader';
import type { Position } from '../../../languages/reference';
import type { Project } from '../project';
import { RenderError } from '../failure';
import type { Track } from '../outputs';

interface HelperOptions {
  name: string;
  loc?: { source?: string; start: Position };
}

/** What `--helpers` or the option gave. A later one replaces an earlier one. */
export async function loadGivenHelpers(project: Project, track: Track): Promise<HelpersByName> {
  const helpers: [string, Helper][] = [];
  for (const each of project.helpers) {
    const isModule = typeof each === 'string';
    helpers.push(
      ...(isModule ? await loadHelpers(fileOf(each, project), project, track) : functionsIn(each)),
    );
  }
  return new Map(helpers);
}

export async function loadHelpers(
  file: string,
  { settings }: Project,
  track: Track,
): Promise<HelpersByName> {
  try {
    return await importHelpers(file, settings, track);
  } catch (error) {
    const place = placeOfError(error);
    throw RenderError.of(error, place?.file ?? file, place);
  }
}

function fileOf(request: string, { settings }: Project): string {
  for (const specifier of [path.resolve(request), request]) {
    try {
      return findModule(specifier, path.resolve('index.js'), settings).file;
    } catch {
      // What is no path may be a package's name.
    }
  }
  throw new RenderError(
    `The helpers module "${request}" is neither a file nor an installed package`,
  );
}

/** The same helper, whose errors name the place where a template calls it. */
export function placingErrors(helper: Helper): Helper {
  return function (...args) {
    try {
      return helper.apply(this, args);
    } catch (error) {
      const { source, start } = (args.at(-1) as HelperOptions | undefined)?.loc ?? {};
      if (!source || !start) throw error;
      throw RenderError.of(error, source, { line: start.line, column: start.column + 1 });
    }
  };
}

/** As Handlebars' own, which takes a name with no arguments for a missing value, with the remedy. */
export function helperMissing(...args: unknown[]): undefined {
  if (args.length === 1) return;
  const { name } = args.at(-1) as HelperOptions;
  throw new Error(
    `Missing helper: "${name}". Add it with --helpers, or export it from the module in "roux.helpers".`,
  );
}
