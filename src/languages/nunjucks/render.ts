// `rouxRender` for Nunjucks.

import { isObject } from '../../core/model/arguments';
import { spliceText } from '../../fs/splice';
import { ScanError } from '../reference';
import { parseRenderCall, RENDER_HELPER, type DataFor } from '../render-call';
import { dialect } from './dialect';

/** What Nunjucks passes to a global function as `this`. */
interface Context {
  env: {
    getTemplate(name: string, compile: boolean, importer?: string): Template;
    getFilter(name: string): (text: string) => unknown;
  };
}

interface Template {
  path: string;
  render(data: unknown): string | null;
}

type RenderFunction = (this: unknown, name: string, data?: unknown, options?: object) => unknown;

export function renderFunction(dataFor: DataFor): RenderFunction {
  const from = (importer?: string): RenderFunction =>
    function (name, ...rest) {
      const { env } = this as Context;
      // Keyword arguments come last, in an object with this mark.
      const last = rest.at(-1);
      const { __keywords: hasKeywords, ...keywords } = isObject(last) ? last : { __keywords: 0 };
      const [data, options] = hasKeywords ? rest.slice(0, -1) : rest;
      const named = { ...(options as object), ...(hasKeywords ? keywords : {}) };
      const call = parseRenderCall(name, data, named);
      const template = env.getTemplate(call.name, true, importer);
      const context = dataFor(call, template.path);
      const html = context === undefined ? '' : template.render(context);
      if (html !== null) return env.getFilter('safe')(html);
      throw new Error(
        `${RENDER_HELPER} cannot wait for the async filter or tag in "${call.name}".`,
      );
    };
  return Object.assign(from(), { from });
}

/** Nunjucks does not tell a function which template calls it, so each call is given the importer. */
export function withImporter(source: string, file: string): string {
  if (!source.includes(RENDER_HELPER)) return source;
  const { reader } = dialect;
  const text = `.from(${JSON.stringify(file)})`;
  try {
    const edits = reader.tagsIn(source).flatMap((tag) =>
      reader.tokensOf(tag).flatMap((token, index, tokens) => {
        const isCall = token.text === RENDER_HELPER && tokens[index + 1]?.text === '(';
        const end = token.start + token.text.length;
        return isCall && tokens[index - 1]?.text !== '.' ? { start: end, end, text } : [];
      }),
    );
    return spliceText(source, edits);
  } catch (error) {
    // Nunjucks reports it too.
    if (error instanceof ScanError) return source;
    throw error;
  }
}
