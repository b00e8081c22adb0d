// What the name of a file or folder means to Fractal: https://fractal.build/guide/core-concepts/naming.html

import deburr from 'lodash/deburr';
import { isRecord } from '../../core/model/arguments';
import { readData } from '../../languages/data';
import { readSource } from '../../languages/read-source';
import { ScanError } from '../../languages/reference';

/** Between a component's name and its variant's, in a view's name and in a handle. */
export const SEPARATOR = '--';

/** In the pantry root, this has the `default.*` settings that a Fractal project makes in code. */
export const DEFAULTS_NAME = '_defaults';

export interface FileName {
  /** As it is on disk. */
  base: string;
  /** Without the `_`, the `01-` and the extension of views. */
  name: string;
  isHidden: boolean;
  order: number | undefined;
}

export function parseName(base: string, extension = ''): FileName {
  const stem = base.endsWith(extension) ? base.slice(0, base.length - extension.length) : base;
  const [, underscore, digits, name = ''] = /^(_)?(?:(\d+)-)?(.*)$/s.exec(stem)!;
  return { base, name, isHidden: !!underscore, order: digits ? Number(digits) : undefined };
}

export function toHandle(name: unknown): string {
  return deburr(String(name)).replace(/\s+/g, '-').toLowerCase();
}

export function isConfigName(file: string): boolean {
  return /(^|[/\\.]|(^|[/\\])_)config\.([cm]?js|json|ya?ml)$/i.test(file);
}

/** Of the names in a folder, the configuration of the component or group `name`. */
export function configNamed(name: string, bases: readonly string[]): string | undefined {
  return bases.find(
    (base) => (base.startsWith(`${name}.`) || base.startsWith(`_${name}.`)) && isConfigName(base),
  );
}

/** Of the names in a folder, the one such as `config.yml`. */
export function plainConfigIn(bases: readonly string[]): string | undefined {
  return bases.find((base) => /^_?config\./.test(base) && isConfigName(base));
}

/**
 * Reads a JSON or YAML configuration. Fractal's YAML parser accepts loose indentation that the one
 * for other data rejects, and it turns timestamps into dates.
 *
 * @throws {ScanError}
 */
export function readConfigData(file: string): unknown {
  const config = /\.json$/i.test(file) ? readData(file) : parseYaml(readSource(file));
  if (isRecord(config)) return config;
  throw new ScanError('A Fractal configuration has to be an object');
}

function parseYaml(text: string): unknown {
  const { load, YAMLException } = require('js-yaml') as typeof import('js-yaml');
  try {
    return load(text) ?? {};
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const { line = 0, column = 0 } = error.mark ?? {};
    const position = { line: line + 1, column: column + 1 };
    throw new ScanError(`It is not valid YAML: ${error.reason}`, position);
  }
}
