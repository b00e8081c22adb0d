/** What Handlebars takes for a literal or a keyword, even inside a path. */
const NO_NAME = /(^|\/)(-?\d+|true|false|null|undefined|this|else|as)(\/|$)/;

/** An ingredient path as `{{> … }}` has to write it: `ui/button`, but `"ui/errors/404"`. */
export function partialName(name: string): string {
  const isPlain = /^@?[\w-]+(\/[\w-]+)*$/.test(name) && !NO_NAME.test(name.replace('@', ''));
  return isPlain ? name : `"${name.replaceAll('"', '\\"')}"`;
}
