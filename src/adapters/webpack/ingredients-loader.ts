// The loader for `?ingredients`. It runs in the pitching phase, so that the application's own loaders
// for that template do not: https://webpack.js.org/api/loaders/#pitching-loader

import type { LoaderContext } from 'webpack';
import type { Settings } from '../../core/resolution/config';
import { ingredientsModuleOf } from '../ingredients-module';
import { withoutStack } from './shared';

export async function pitch(this: LoaderContext<{ settings: Settings }>): Promise<string> {
  // A persistent cache could outlive the generated style sheet, or miss a template that hides another.
  this.cacheable(false);
  const { settings } = this.getOptions();
  const { code, error, warnings, files, missingFiles } = await ingredientsModuleOf(
    this.resourcePath,
    settings,
    { needsInterop: true },
  );
  for (const file of files) this.addDependency(file);
  for (const file of missingFiles) this.addMissingDependency(file);
  for (const message of warnings) this.emitWarning(withoutStack(new Error(message)));
  if (error) throw withoutStack(error);
  return code;
}
