// Turns the settings that a Fractal project makes in code into declarations and a file of defaults.

import path from 'node:path';
import omit from 'lodash/omit';
import pick from 'lodash/pick';
import { asText, type Config } from '../../../examples/fractal/component';
import { DEFAULTS_NAME } from '../../../examples/fractal/files';
import { isPlain, mergeDefined, type Plain } from '../../../examples/merge';
import { childPath, contains, isFolder, realPath } from '../../../fs/disk';
import type { Library } from '../library';
import type { FractalSettings } from './settings';

/** The options of the Nunjucks environment. */
export function engineOptionsOf(settings: FractalSettings): Plain {
  const options = settings.get('engine.env');
  return isPlain(options) ? options : {};
}

export function loadPathsOf(library: Library, settings: FractalSettings): string[] {
  return [settings.get('engine.paths')].flat().flatMap((each) => folderIn(library, each) ?? []);
}

/** Call it after the load paths of Sass are declared, since it adds to them. */
export function declareSettings(library: Library, settings: FractalSettings): void {
  const own = loadPathsOf(library, settings).map((each) => library.relative(each));
  const inferred = (library.declarations.loadPaths ?? []) as string[];
  if (own.length > 0) library.declare(['loadPaths'], [...new Set([...own, ...inferred])]);
  const options = engineOptionsOf(settings);
  if (Object.keys(options).length > 0)
    library.declare(['templates', 'nunjucks', 'options'], options);
  declareStatic(library, settings);
}

export function createDefaults(library: Library, root: string, { values }: Config): void {
  const file = childPath(root, `${DEFAULTS_NAME}.config.json`);
  if (Object.keys(values).length > 0) library.create(file, `${JSON.stringify(values, null, 2)}\n`);
}

/** The real path for a setting, unless it is outside the package. */
export function folderIn(library: Library, written: unknown): string | undefined {
  const folder =
    typeof written === 'string' ? realPath(path.resolve(library.folder, written)) : undefined;
  return folder && contains(library.folder, folder) ? folder : undefined;
}

/** The `default.*` settings. Fractal's `_config` and `_env` join the context if a view reads them. */
export function defaultsOf(
  library: Library,
  settings: FractalSettings,
  root: string,
  extension: string,
): Config {
  const values = pick(
    settings.get('components.default') ?? {},
    'context',
    'meta',
    'status',
    'preview',
    'prefix',
    'collated',
  ) as Plain;
  const views = library.filesBelow(root).filter((file) => file.endsWith(extension));
  const isRead = (name: string): boolean =>
    views.some((file) => library.textOf(path.join(root, file)).includes(`${name}.`));
  const globals = {
    ...(isRead('_config') && {
      _config: omit(settings.get('') as Plain, 'components', 'docs', 'web', 'engine'),
    }),
    ...(isRead('_env') && { _env: { server: true } }),
  };
  if (Object.keys(globals).length > 0)
    values.context = mergeDefined(globals, isPlain(values.context) ? values.context : {});
  return { file: undefined, values };
}

function declareStatic(library: Library, settings: FractalSettings): void {
  const written = settings.get('web.static.path');
  const folder = folderIn(library, written);
  if (written && !folder)
    library.note('The static folder is outside the package, so previews do not have its files.');
  if (!folder) return;
  const mount = path.posix.join('/', asText(settings.get('web.static.mount')) ?? '');
  library.declare(['preview', 'static', mount], `./${library.relative(folder)}`);
  if (!isFolder(folder))
    library.note(
      `The static folder ${library.relative(folder)} does not exist yet. Run your own build first.`,
    );
}
