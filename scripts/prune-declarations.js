// tsc writes a declaration file for every module. This removes those that no public type needs.

const fs = require('node:fs');
const path = require('node:path');
const { globSync } = require('glob');
const ts = require('typescript');
const { exports: subpaths } = require('../package.json');

const entries = Object.values(subpaths)
  .filter((file) => file.endsWith('.js'))
  .map((file) => path.resolve(file.replace(/\.js$/, '.d.ts')));
const program = ts.createProgram(entries, { module: ts.ModuleKind.Node20, noLib: true, types: [] });

for (const file of globSync('dist/**/*.d.ts', { absolute: true })) {
  if (!program.getSourceFile(file)) fs.rmSync(file);
}
