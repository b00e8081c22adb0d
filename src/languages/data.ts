// Parses the data of models and examples.

import { readText } from '../fs/text';
import { asScanError, readSource } from './read-source';
import { positionFinder, ScanError, withLineFeeds, type Position } from './reference';

export function isDataFile(file: string): boolean {
  return /\.(json|ya?ml)$/i.test(file);
}

/**
 * Reads a JSON or YAML file.
 *
 * @throws {ScanError} If it cannot be read or parsed.
 */
export function readData(file: string): unknown {
  try {
    // JSON has no size limit, since it parses quickly and scripts import large files of it.
    return /\.json$/i.test(file)
      ? parseJson(withLineFeeds(readText(file)))
      : parseYaml(withLineFeeds(readSource(file)));
  } catch (error) {
    throw asScanError(error);
  }
}

/** Where the value at a property path starts. JSON is also YAML. */
export function positionInData(file: string, keys: readonly (string | number)[]): Position {
  const { isNode, parseDocument } = require('yaml') as typeof import('yaml');
  const text = withLineFeeds(readSource(file));
  const node = parseDocument(text).getIn(keys, true);
  return positionFinder(text)((isNode(node) && node.range?.[0]) || 0);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Node gives a position for only some errors.
    const jsonc = require('jsonc-parser') as typeof import('jsonc-parser');
    const errors: import('jsonc-parser').ParseError[] = [];
    jsonc.parse(text, errors, { disallowComments: true });
    const { error, offset = 0 } = errors[0] ?? {};
    const code = error && jsonc.printParseErrorCode(error);
    const cause = code ? `: ${code.replace(/(?<=.)[A-Z]/g, ' $&').toLowerCase()}` : '';
    throw new ScanError(`It is not valid JSON${cause}`, positionFinder(text)(offset));
  }
}

function parseYaml(text: string): unknown {
  const { parseDocument } = require('yaml') as typeof import('yaml');
  const document = parseDocument(text, { merge: true, prettyErrors: false });
  const [error] = document.errors;
  const invalid = (cause: string, offset: number): ScanError =>
    new ScanError(`It is not valid YAML: ${cause}`, positionFinder(text)(offset));
  if (error?.code === 'MULTIPLE_DOCS') throw invalid('it has a second document', error.pos[0]);
  if (error) throw invalid(error.message, error.pos[0]);
  try {
    return document.toJS() ?? {};
  } catch (failure) {
    // An alias is resolved only now. Its error ends with its name.
    const { message } = failure as Error;
    throw invalid(message, Math.max(0, text.indexOf(`*${message.split(' ').at(-1)}`)));
  }
}
