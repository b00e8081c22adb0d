// Turns a template into a CommonJS module, for a preview's script that imports it.

import path from 'node:path';
import Handlebars from 'handlebars';
import { ASSET_HELPER, findAsset, splitAssetName } from '../../assets/asset-names';
import { declaredHelpers } from '../../core/declarations/declarations';
import { enclosingPackage, MANIFEST } from '../../core/declarations/manifest';
import { formatError } from '../../core/model/roux-error';
import { settingsFor } from '../../core/resolution/resolve-import';
import { readText } from '../../fs/text';
import type { ModuleHost } from '../language';
import { readSource } from '../read-source';
import { ScanError, type Reference } from '../reference';
import { RENDER_HELPER } from '../render-call';
import { findTemplate } from '../template-resolver';
import { partialResolver } from './resolver';
import { scanHandlebars, STANDARD_HELPERS } from './scan';

const BUILT_INS = [...STANDARD_HELPERS, 'inline'];

/**
 * The module exports `(context, options) => html`, as with handlebars-loader. It includes the
 * template's ingredient partials, its assets and its pantry's helpers. It also sees whatever the
 * script registers with `handlebars/runtime`.
 *
 * @throws {ScanError} For a syntax error, or a partial or asset that cannot be resolved.
 */
export function toModule(file: string, host: ModuleHost): string {
  const source = readSource(file);
  const { references, computed } = scanHandlebars(source);
  for (const name of computed)
    host.warn(`A preview cannot bundle the ${name.kind} whose name is built at run time.`, name);
  const [partials, assets]: [string[], string[]] = [[], []];
  for (const reference of references) {
    const [entries, valueOf] =
      reference.kind === 'asset' ? [assets, assetOf] : [partials, partialOf];
    try {
      const value = valueOf(reference, file, host);
      if (value) entries.push(`${JSON.stringify(reference.specifier)}: ${value}`);
    } catch (error) {
      throw new ScanError(formatError(error), reference);
    }
  }
  const runtime = require.resolve('handlebars/runtime', { paths: [path.dirname(file), __dirname] });
  const helpers = helpersModuleOf(source, file, host);
  return `const Handlebars = ${requireCall(runtime, file)};
const template = Handlebars.template(${Handlebars.precompile(source) as string});
const partials = { ${partials.join(', ')} };
const assets = { ${assets.join(', ')} };
const exported = ${helpers ? requireCall(helpers, file) : '{}'};
let helpers = Object.entries({ ...exported, ...exported.default }).filter(([, it]) => typeof it === 'function');
if (helpers.length === 1 && helpers[0][0] === 'register') {
  helpers[0][1](Handlebars, {});
  helpers = [];
}
function ${ASSET_HELPER}(name) {
  if (!assets[name]) throw new Error('The asset "' + name + '" is not in this bundle.');
  return assets[name];
}
function ${RENDER_HELPER}(name, ...rest) {
  if (!partials[name]) throw new Error('The template "' + name + '" is not in this bundle.');
  const { example, merge, ...more } = rest.pop().hash;
  return new Handlebars.SafeString(partials[name]({ ...rest[0], ...more }));
}
module.exports = (context, options = {}) => template(context, {
  ...options,
  partials: { ...partials, ...options.partials },
  helpers: { ...Object.fromEntries(helpers), ...options.helpers, ${ASSET_HELPER}, ${RENDER_HELPER} },
});
`;
}

function partialOf(reference: Reference, importer: string, host: ModuleHost): string | undefined {
  const { specifier, hasFallback } = reference;
  const file = findTemplate(partialResolver, { specifier, importer }, host.settings);
  // Required on first use, since partials may include each other.
  if (file) return `(context, options) => ${requireCall(file, importer)}(context, options)`;
  if (!hasFallback) host.warn(`The partial "${specifier}" is not an ingredient.`, reference);
  return undefined;
}

function assetOf(reference: Reference, importer: string, host: ModuleHost): string {
  const { request, fragment } = splitAssetName(reference.specifier);
  const file = findAsset(request, settingsFor(importer, host.settings))?.file;
  if (!file) throw new Error(`There is no public file "${request}".`);
  return `${host.urlExpression(file)} + ${JSON.stringify(fragment)}`;
}

/** The pantry's helpers module, if the template may use it. It is left out otherwise, as it may need Node. */
function helpersModuleOf(source: string, file: string, host: ModuleHost): string | undefined {
  const packageRoot = enclosingPackage(path.dirname(file));
  if (packageRoot) host.track(path.join(packageRoot.folder, MANIFEST));
  const helpers = packageRoot && declaredHelpers(packageRoot);
  if (helpers) host.track(helpers);
  const words = new Set(helpers && readText(helpers).match(/[\w-]+/g));
  let isUsed = false;
  const visitor = new Handlebars.Visitor();
  visitor.accept = (node) => {
    Handlebars.Visitor.prototype.accept.call(visitor, node);
    const { path: callee, params, hash, loc } = (node ?? {}) as Partial<hbs.AST.SubExpression>;
    if (!callee || BUILT_INS.includes(callee.original)) return;
    // Without arguments, `{{name}}` may also be a value of the context.
    const isCall = node.type === 'SubExpression' || params!.length > 0 || !!hash;
    isUsed ||= isCall || words.has(callee.original);
    if (!isCall || helpers) return;
    const position = { line: loc!.start.line, column: loc!.start.column + 1 };
    host.warn(`The helper "${callee.original}" is not declared in "roux.helpers".`, position);
  };
  visitor.accept(Handlebars.parse(source));
  return isUsed ? helpers : undefined;
}

/** By a relative path, since the module's text is published in the source map. */
function requireCall(file: string, importer: string): string {
  const relative = path.relative(path.dirname(importer), file).replaceAll(path.sep, '/');
  return `require(${JSON.stringify(path.isAbsolute(relative) ? relative : `./${relative}`)})`;
}
