// The line that brings an ingredient in, in each of its languages, fit to be pasted.

import type { Node } from '@babel/types';
import camelCase from 'lodash/camelCase';
import type { Ingredient } from '../../core/model/ingredient';
import { ingredientPathOf } from '../../core/model/ingredient-path';
import { LANGUAGES, type Language } from '../../core/model/languages';
import { partialName } from '../../core/model/partial-name';
import { parseScript } from '../../languages/javascript/parser';

const MOST_NAMED = 6;

/** Stands for exports that cannot be named one by one. */
const ALL = '*';

const RESERVED = new RegExp(
  `^(${`arguments await break case catch class const continue debugger default delete do else enum
  eval export extends false finally for function if implements import in instanceof interface let new
  null package private protected public return static super switch this throw true try typeof var
  void while with yield`.replace(/\s+/g, '|')})$`,
);

const WRITERS: Record<Language, [string, (ingredient: Ingredient, script: string) => string]> = {
  handlebars: ['Handlebars', (ingredient) => `{{> ${partialName(ingredientPathOf(ingredient))}}}`],
  javaScript: ['JavaScript', scriptLine],
  sass: ['Sass', sassLine],
};

/** @param script The source of its JavaScript entry point. */
export function importLinesOf(
  ingredient: Ingredient,
  script: string,
): { label: string; line: string }[] {
  return LANGUAGES.filter((language) => ingredient.entryPoints[language]).map((language) => {
    const [label, write] = WRITERS[language];
    return { label, line: write(ingredient, script) };
  });
}

/** Sass makes a namespace of the last name, which therefore has to be an identifier. */
function sassLine(ingredient: Ingredient): string {
  const request = ingredientPathOf(ingredient);
  const isNamespace = /\/_?-?[a-z][\w-]*$/i.test(`/${request}`);
  return `@use ${JSON.stringify(request)}${isNamespace ? '' : ` as ${variableFor(request)}`};`;
}

function scriptLine(ingredient: Ingredient, script: string): string {
  const request = ingredientPathOf(ingredient);
  const variable = variableFor(request);
  const names = exportsOf(script, ingredient.entryPoints.javaScript!.filename);
  const named = [...new Set(names)].filter((name) => name !== 'default');
  const isListed = named.length <= MOST_NAMED && named.every(isIdentifier);
  const clauses =
    isListed && !(names.includes('default') && named.includes(variable))
      ? [names.includes('default') && variable, named.length > 0 && `{ ${named.join(', ')} }`]
      : [`* as ${variable}`];
  const clause = clauses.filter(Boolean).join(', ');
  return `import ${clause && `${clause} from `}'${request.replace(/['\\]/g, '\\$&')}';`;
}

/** `dateInput` for `ui/forms/date-input`; `errors404` for `ui/errors/404`. */
function variableFor(request: string): string {
  const names = request.split('/');
  const candidates = names.map((_, index) => camelCase(names.slice(-1 - index).join(' ')));
  return candidates.find(isIdentifier) ?? 'ingredient';
}

function isIdentifier(name: string): boolean {
  return /^[\p{IDS}_$][\p{IDC}$]*$/u.test(name) && !RESERVED.test(name);
}

function exportsOf(script: string, filename: string): string[] {
  let names: string[] = [];
  try {
    if (/\bexport\b/.test(script))
      names = parseScript(script, filename).program.body.flatMap(namesIn);
  } catch {
    // The page lists the fault among its problems.
  }
  if (names.length > 0 || /^\s*(import\s|export\s)/m.test(script)) return names;
  // CommonJS and AMD say what they export only by running. This is how Node guesses, too.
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
