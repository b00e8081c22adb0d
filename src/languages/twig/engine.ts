// Renders Twig for previews, with twig.js.

import { isObject } from '../../core/model/arguments';
import { previewEngine } from '../jinja/engine';
import { dialect } from './dialect';
import { loadThrough, renderFunction, type TwigModule } from './register';

export const engine = previewEngine({
  dialect,
  safeFilter: 'raw',
  renderFunction,

  create(library, files, options, functions) {
    // The module's own instance is shared with any other code in the process.
    const Twig = (library as TwigModule).factory();
    loadThrough(Twig, files);
    for (const [name, each] of Object.entries(functions)) Twig.extendFunction(name, each as never);
    // Without `rethrow`, twig.js logs an error and renders nothing.
    const params = { ...options, rethrow: true, async: false };
    return {
      engine: Twig,
      render: async (path, data) => String(await Twig.twig({ ...params, path }).renderAsync(data)),
      compile: (data) => void Twig.twig({ ...params, data }),
    };
  },

  macroCall: (name) => `{% import macroFile as macros %}{{ macros.${name}(params) }}`,

  // Its errors are plain objects.
  causeOf: (error) => String(isObject(error) ? error.message : error),
});
