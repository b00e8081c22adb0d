// The `import` line for an ingredient's script, written from what the script exports.

import type { Node } from '@babel/types';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { identifierFor, isIdentifier } from '../specifier';
import { parseScript } from './parser';

const MAX_NAMED_IMPORTS = 6;

/** Stands for exports that cannot be listed by name. */
const ALL = '*';

export function importLine(ingredient: Ingredient, script: string): string {
  const specifier = ingredientPathOf(ingredient);
  const variable = identifierFor(specifier);
  const names = exportsOf(script, ingredient.entryPoints.javaScript!.filename);
  const named = [...new Set(names)].filter((name) => name !== 'default');
  const isListed = named.length <= MAX_NAMED_IMPORTS && named.every(isIdentifier);
  const clauses =
    isListed && !(names.includes('default') && named.includes(variable))
      ? [names.includes('default') && variable, named.length > 0 && `{ ${named.join(', ')} }`]
      : [`* as ${variable}`];
  const clause = clauses.filter(Boolean).join(', ');
  return `import ${clause && `${clause} from `}'${specifier.replace(/['\\]/g, '\\$&')}';`;
}

function exportsOf(script: string, filename: string): string[] {
  let names: string[] = [];
  try {
    if (/\bexport\b/.test(script))
      names = parseScript(script, filename).program.body.flatMap(namesIn);
  } catch {
    // The page lists the syntax error among its problems.
  }
  if (names.length > 0 || /^\s*(import\s|export\s)/m.test(script)) return names;
  // CommonJS and AMD exports are only known at run time, so this guesses, as Node does.
  if (/\bmodule\.exports\s*=(?!=)|(?<![\w.])define\s*\(/.test(script)) return ['default'];
  return Array.from(
    script.matchAll(/\bexports\.(?!__esModule)([\w$]+)\s*=(?!=)/g),
    ([, name]) => name!,
  );
}

function namesIn(node: Node): string[] {
  if ('exportKind' in node && node.exportKind === 'type') return [];
  switch (node.type) {
    case 'ExportDefaultDeclaration':
    case 'TSExportAssignment':
      return ['default'];
    case 'ExportAllDeclaration':
      return [ALL];
    case 'ExportNamedDeclaration':
      return (node.declaration ? [node.declaration] : node.specifiers).flatMap(boundBy);
    default:
      return [];
  }
}

function boundBy(node: Node): string[] {
  if ('exportKind' in node && node.exportKind === 'type') return [];
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap(boundBy);
  const name = 'exported' in node ? node.exported : 'id' in node ? node.id : undefined;
  return [name?.type === 'Identifier' ? name.name : ALL];
}
