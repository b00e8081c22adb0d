import vm from 'node:vm';
import Handlebars from 'handlebars';
import type { Template } from '../../../adapters/handlebars/partial-collector';
import { RenderError } from '../failure';

export type Environment = typeof Handlebars;

export type Compiled = (context: unknown, options?: object) => string;

/** The latest of each file. A partial is compiled once, however many ingredients include it. */
const specifications = new Map<string, { source: string; specification: object }>();

/** Compiles on first use. Any error that has no place yet is laid to this template's file. */
export function compileTemplate(handlebars: Environment, template: Template): Compiled {
  let compiled: Compiled | undefined;
  return (context, options) => {
    try {
      compiled ??= handlebars.template(specificationOf(template));
      return compiled(context, options);
    } catch (error) {
      const { lineNumber: line, column = 0 } = Object(error) as Record<string, number | undefined>;
      const place = line ? { line, column: column + 1 } : undefined;
      throw RenderError.of(error, template.file, place);
    }
  };
}

function specificationOf({ file = '', source }: Template): object {
  if (specifications.get(file)?.source !== source) {
    // With a name for the source, each helper is told which file calls it.
    const tree = Handlebars.parseWithoutProcessing(source, { srcName: file });
    const code = Handlebars.precompile(tree) as string;
    specifications.set(file, { source, specification: vm.runInThisContext(`(${code})`) as object });
  }
  return specifications.get(file)!.specification;
}
