// Turns a template into a CommonJS module, for a preview's script that imports it.

import path from 'node:path';
import Handlebars from 'handlebars';
import { ASSET_HELPER, findAsset, splitAssetName } from '../../assets/asset-names';
import { declaredHelpers } from '../../core/declarations/declarations';
import { enclosingPackage, MANIFEST } from '../../core/declarations/manifest';
import { formatError } from '../../core/model/roux-error';
import { importedFileSync, settingsFor } from '../../core/resolution/resolve-import';
import { readText } from '../../fs/text';
import type { ModuleHost } from '../language';
import { readSource } from '../read-source';
import { ScanError, type Position, type Reference } from '../reference';
import { scanHandlebars } from './scan';

const BUILT_IN_HELPERS = ['each', 'if', 'log', 'lookup', 'unless', 'with', ASSET_HELPER];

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
    host.warn(
      `A preview cannot bundle the ${name.kind} of a name that is built at run time.`,
      name,
    );
  const table = (kind: string, valueOf: typeof partialOf): string =>
    references
      .filter((reference) => reference.kind === kind)
      .map((reference) => [
        JSON.stringify(reference.specifier),
        resolving(reference, () => valueOf(reference, file, host)),
      ])
      .flatMap(([key, value]) => (value ? `[${key}, ${value}]` : []))
      .join(', ');
  const runtime = require.resolve('handlebars/runtime', { paths: [path.dirname(file), __dirname] });
  const helpers = helpersModuleOf(source, file, host);
  return `const Handlebars = ${requireCall(runtime, file)};
const template = Handlebars.template(${Handlebars.precompile(source) as string});
const partials = Object.fromEntries([${table('partial', partialOf)}]);
const assets = new Map([${table('asset', assetOf)}]);
const exported = ${helpers ? requireCall(helpers, file) : '{}'};
let helpers = Object.entries({ ...exported, ...exported.default }).filter(([, it]) => typeof it === 'function');
if (helpers.length === 1 && helpers[0][0] === 'register') {
  helpers[0][1](Handlebars, {});
  helpers = [];
}
function ${ASSET_HELPER}(name) {
  if (!assets.has(name)) throw new Error('The asset "' + name + '" is not in this bundle.');
  return assets.get(name);
}
module.exports = (context, options = {}) => template(context, {
  ...options,
  partials: { ...partials, ...options.partials },
  helpers: { ...Object.fromEntries(helpers), ...options.helpers, ${ASSET_HELPER} },
});
`;
}

function resolving<T>({ line, column }: Position, resolve: () => T): T {
  try {
    return resolve();
  } catch (error) {
    throw new ScanError(formatError(error), { line, column });
  }
}

function partialOf(reference: Reference, importer: string, host: ModuleHost): string | undefined {
  const { specifier, hasFallback } = reference;
  const file = importedFileSync({ request: specifier, key: 'handlebars', importer }, host.settings);
  // Required on first use, since partials may include each other.
  if (file) return `(context, options) => ${requireCall(file, importer)}(context, options)`;
  if (!hasFallback)
    host.warn(
      `The partial "${specifier}" is not an ingredient, so the script has to provide it.`,
      reference,
    );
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
  const uses = possibleHelpersIn(source);
  if (!helpers) {
    for (const { name, position } of uses.filter(({ isCall }) => isCall))
      host.warn(
        `The helper "${name}" is not in a "roux.helpers" module, so the script has to provide it.`,
        position,
      );
    return undefined;
  }
  host.track(helpers);
  const words = new Set(readText(helpers).match(/[\w-]+/g));
  return uses.some(({ name, isCall }) => isCall || words.has(name)) ? helpers : undefined;
}

interface HelperUse {
  name: string;
  position: Position;
  /** Without arguments, `{{name}}` may also be a value of the context. */
  isCall: boolean;
}

function possibleHelpersIn(source: string): HelperUse[] {
  const uses: HelperUse[] = [];
  const visitor = new Handlebars.Visitor();
  const accept = visitor.accept.bind(visitor);
  visitor.accept = (node) => {
    if (/^(MustacheStatement|BlockStatement|SubExpression)$/.test(node?.type)) {
      const { type, path: callee, params, hash, loc } = node as hbs.AST.SubExpression;
      const position = { line: loc.start.line, column: loc.start.column + 1 };
      const isCall = type === 'SubExpression' || params.length > 0 || !!hash;
      uses.push({ name: callee.original, position, isCall });
    }
    accept(node);
  };
  visitor.accept(Handlebars.parse(source));
  return uses.filter(({ name }) => !BUILT_IN_HELPERS.includes(name));
}

/** By a relative path, since the module's text is published in the source map. */
function requireCall(file: string, importer: string): string {
  const relative = path.relative(path.dirname(importer), file).replaceAll(path.sep, '/');
  return `require(${JSON.stringify(path.isAbsolute(relative) ? relative : `./${relative}`)})`;
}
