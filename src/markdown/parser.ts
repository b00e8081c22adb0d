import MarkdownIt from 'markdown-it';

// It has no types.
const footnotes = require('markdown-it-footnote') as (parser: unknown) => void;

/** GitHub's dialect. There is one, since a parser takes longer to make than a page to parse. */
export const parser = new MarkdownIt({ html: true, linkify: true })
  .use(footnotes)
  .disable('footnote_inline');

// Of the addresses without a scheme, GitHub links only these: `index.md` could be a host too.
parser.linkify.add('//', null).add('www.', {
  validate: (text, at, self) =>
    Math.max(0, self.testSchemaAt(`//${text.slice(at, at + 2000)}`, 'http:', 0) - '//'.length),
  normalize: (match) => void (match.url = `http://${match.url}`),
});
