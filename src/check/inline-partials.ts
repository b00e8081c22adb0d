import once from 'lodash/once';
import { reachedFrom } from '../graph/digraph';
import type { SourceFile } from '../graph/link';
import type { Survey } from '../graph/survey';

/** Tells if a template that includes `source`, however far up, defines `name` as an inline partial. */
export function inlinePartialTest({
  sources,
}: Survey): (name: string, source: SourceFile) => boolean {
  const definers = once(() =>
    [...sources.values()].filter((each) => each.inlinePartials.length > 0),
  );
  const included = (file: string): string[] =>
    sources.get(file)!.links.flatMap((link) => link.file ?? []);
  const scopes = new Map<string, Map<string, string>>();

  return (name, { file, language }) => {
    if (language !== 'handlebars') return false;
    if (!scopes.has(name)) {
      const starts = definers().filter(({ inlinePartials }) => inlinePartials.includes(name));
      scopes.set(
        name,
        reachedFrom(
          starts.map((each) => each.file),
          included,
        ),
      );
    }
    return scopes.get(name)!.has(file);
  };
}
