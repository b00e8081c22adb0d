// A Fractal component and its variants, from its files and its configuration:
// https://fractal.build/guide/components/configuration-reference.html

import startCase from 'lodash/startCase';
import { childPath } from '../../fs/disk';
import { SourceError } from '../../languages/source-error';
import { isPlain, mergeDefined, type Plain } from '../merge';
import { SEPARATOR, toHandle, type FileName } from './files';

/** What a group passes down to its components, and a component to its variants. */
export interface Inherited {
  context: Plain;
  meta: Plain;
  status?: unknown;
  prefix?: unknown;
  collated?: unknown;
  /** The layout: a `@handle`, or a view's path. */
  preview?: unknown;
  isHidden: boolean;
  /** The configurations that these come from. */
  configFiles: string[];
}

export interface Config {
  file: string | undefined;
  values: Plain;
}

interface Entity extends Inherited {
  name: string;
  /** Without the `@`. */
  handle: string;
  label: string;
  title: string;
  notes: unknown;
  /** The path of its template. */
  view: string;
}

export interface Component extends Entity {
  folder: string;
  /** Whether its view shares a folder with other components. */
  isLoose: boolean;
  /** What its files are named after. A configuration may give it another `name`. */
  fileName: string;
  config: Config;
  order: number | undefined;
  /** The default comes first. */
  variants: Variant[];
}

export interface Variant extends Entity {
  component: Component;
}

export interface ComponentFiles {
  folder: string;
  /** That of its folder, or of a loose view. */
  named: FileName;
  view: FileName;
  variantViews: FileName[];
  isLoose: boolean;
  /** A layout in its folder. */
  layout?: string;
}

export const NOTHING_INHERITED: Inherited = {
  context: {},
  meta: {},
  isHidden: false,
  configFiles: [],
};

/** Objects merge, and anything else replaces. */
export function inherit(parent: Inherited, { file, values }: Config, layout?: string): Inherited {
  const merged = (key: 'context' | 'meta'): Plain =>
    isPlain(values[key]) ? mergeDefined(parent[key], values[key]) : parent[key];
  const { status = parent.status, prefix = parent.prefix, collated = parent.collated } = values;
  const { preview = layout ?? parent.preview } = values;
  return {
    context: merged('context'),
    meta: merged('meta'),
    status,
    prefix,
    collated,
    preview,
    isHidden: parent.isHidden || Boolean(values.hidden ?? values.isHidden),
    configFiles: file ? [...parent.configFiles, file] : parent.configFiles,
  };
}

export function createComponent(
  files: ComponentFiles,
  config: Config,
  group: Inherited,
): Component {
  const { folder, named, isLoose } = files;
  const { values } = config;
  const name = asText(values.name) ?? named.name;
  const label = asText(values.label) ?? startCase(name);
  const prefixed = [asText(group.prefix) ?? [], name].flat().join('-');
  const inherited = inherit(group, config, files.layout);
  const order = Number.parseInt(asText(values.order) ?? '', 10);
  const component: Component = {
    ...inherited,
    isHidden: inherited.isHidden || named.isHidden,
    name: toHandle(name),
    handle: toHandle(asText(values.handle) ?? prefixed),
    label,
    title: asText(values.title) ?? label,
    notes: values.notes,
    view: childPath(folder, files.view.base),
    folder,
    isLoose,
    fileName: named.name,
    config,
    order: Number.isNaN(order) ? named.order : order,
    variants: [],
  };
  component.variants = variantsOf(component, files);
  return component;
}

export function defaultNameOf({ values }: Config): string {
  return toHandle(asText(values.default) ?? 'default');
}

export function configuredVariantsOf({ file, values: { variants } }: Config): Plain[] {
  const list = variants ?? [];
  if (Array.isArray(list) && list.every(isPlain)) return list;
  throw new SourceError('"variants" has to be a list of objects', file);
}

/** Those that are configured, and then one for each view that none of them uses. */
function variantsOf(component: Component, { view, variantViews }: ComponentFiles): Variant[] {
  const defaultName = defaultNameOf(component.config);
  // Fractal skips a variant with no name too.
  const configured = configuredVariantsOf(component.config).filter((each) => asText(each.name));
  const hasDefault = configured.some(({ name }) => name === defaultName);
  const unused = new Set(variantViews);
  unused.delete(view);

  function create(values: Plain, ownView: FileName | undefined): Variant {
    if (ownView) unused.delete(ownView);
    const name = toHandle(values.name);
    const label = asText(values.label) ?? startCase(name);
    return {
      ...inherit(component, { file: undefined, values }),
      isHidden: Boolean(values.hidden ?? ownView?.isHidden),
      name,
      handle: component.handle + SEPARATOR + name,
      label,
      title: asText(values.title) ?? `${component.title}: ${label}`,
      notes: values.notes,
      view: ownView ? childPath(component.folder, ownView.base) : component.view,
      component,
    };
  }

  function viewOf(values: Plain): FileName | undefined {
    const given = asText(values.view);
    const wanted = (given ?? view.name + SEPARATOR + toHandle(values.name)).toLowerCase();
    return variantViews.find(({ base, name }) => (given ? base : name).toLowerCase() === wanted);
  }

  const variants = [
    ...(hasDefault ? [] : [create({ name: defaultName }, undefined)]),
    ...configured.map((values) => create(values, viewOf(values))),
    ...[...unused].map((each) => create({ name: each.name.split(SEPARATOR)[1] }, each)),
  ];
  const main = variants.find(({ name }) => name === defaultName)!;
  return [main, ...variants.filter((each) => each !== main)];
}

export function asText(value: unknown): string | undefined {
  return (typeof value === 'string' && value !== '') || typeof value === 'number'
    ? String(value)
    : undefined;
}
