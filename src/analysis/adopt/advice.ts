// The lines that give a pantry's templates the helpers that its library registers in code.

const METHODS: Record<string, Record<string, string>> = {
  handlebars: { partial: 'registerPartial' },
  nunjucks: { filter: 'addFilter', global: 'addGlobal', extension: 'addExtension' },
  twig: { filter: 'extendFilter', function: 'extendFunction' },
};

/** @param kind `helper`, `filter`, `function` and so on. */
export function setupAdviceFor(
  language: string,
  kind: string,
  name: string,
): [text: string, lines: string[]] {
  const method = METHODS[language]?.[kind];
  const quoted = JSON.stringify(name);
  return [
    'Put them in a module, and name that under "roux" in package.json:',
    method
      ? [
          `"templates": { "${language}": { "setup": "./roux-setup.cjs" } }`,
          `module.exports = (engine) => { engine.${method}(${quoted}, …); };`,
        ]
      : ['"helpers": "./roux-helpers.cjs"', `module.exports = { ${quoted}: … };`],
  ];
}
