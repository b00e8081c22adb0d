import { ingredientPathOf } from '../../core/model/ingredient-path';
import { EXTENSIONS } from '../../core/model/languages';
import type { Language } from '../language';
import { isSassLoad } from '../reference';
import { identifierFor, renameUrl } from '../specifier';
import { urlResolver } from '../url-resolver';
import { isPackageUrl, sassResolver } from './resolve';
import { scanStyles } from './scan';

/** Both syntaxes of Sass, and CSS. */
export const sass: Language = {
  id: 'sass',
  label: 'Sass',
  extensions: EXTENSIONS.sass,
  scan: scanStyles,
  resolverFor: (kind) => (isSassLoad(kind) ? sassResolver : urlResolver),

  rename({ span, hasDefaultNamespace }, renaming, text) {
    const edits = [renameUrl(span, renaming, text)];
    const namespace = namespaceOf(renaming.path);
    if (hasDefaultNamespace && namespaceOf(renaming.newPath) !== namespace) {
      const afterQuote = span[1] + 1;
      edits.push({ start: afterQuote, end: afterQuote, text: ` as ${namespace}` });
    }
    return edits;
  },

  usage(ingredient) {
    const url = ingredientPathOf(ingredient);
    // The last segment becomes the namespace, so it has to be an identifier.
    const isNamespace = /\/_?-?[a-z][\w-]*$/i.test(`/${url}`);
    return `@use ${JSON.stringify(url)}${isNamespace ? '' : ` as ${identifierFor(url)}`};`;
  },

  scaffold: (file, { className }) =>
    file.endsWith('.sass')
      ? `.${className}\n  padding: 1rem\n`
      : `.${className} {\n  padding: 1rem;\n}\n`,

  withoutRoux: {
    fails: ({ kind, specifier }) => isSassLoad(kind) && !isPackageUrl(specifier),
    explain: (example) => [
      `Plain Sass cannot load ${example}, since it reads "exports" only for pkg: URLs.`,
      '  Put "pkg:" before each ingredient path, or have applications add roux/sass.',
    ],
  },
};

/** The last segment, without a leading `_` or an extension. */
function namespaceOf(url: string): string {
  return /(?:^|\/)_?([^/.]*)[^/]*$/.exec(url)![1]!;
}
