const js = require('@eslint/js');
const { defineConfig } = require('eslint/config');
const globals = require('globals');
const typescript = require('typescript-eslint');

module.exports = defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['fixtures/*/**/*.js', 'test/{adapters,application,compat,preview,testing}/*.js'],
    languageOptions: { globals: { ...globals.browser, ...globals.amd } },
  },
  { files: ['{fixtures,test}/**/*.{ts,mts}'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // `require` is how a dependency is loaded on first use.
      '@typescript-eslint/no-require-imports': 'off',
      // `roux.errors` is a namespace: one plain object that holds both classes and their types.
      '@typescript-eslint/no-namespace': 'off',
    },
  },
);
