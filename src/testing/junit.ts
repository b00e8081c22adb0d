import fs from 'node:fs';
import path from 'node:path';
import escape from 'lodash/escape';
import { groupIntoMap } from '../core/model/collections';
import { formatError } from '../core/model/roux-error';
import { stat } from '../fs/disk';
import { readText } from '../fs/text';
import type { TestResult } from './test';

/** XML 1.0 cannot hold these, even as references. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

/** Throws if writing the report would replace anything but an earlier report. */
export function assertJunitTarget(file: string): void {
  const stats = stat(file);
  if (stats?.isDirectory()) throw new Error(`${file} is a folder: give --junit a file's path.`);
  if (stats?.isFile() && stats.size > 0 && !/<testsuites?\b/.test(readText(file).slice(0, 1000)))
    throw new Error(`${file} exists and is not a JUnit report: give --junit another path.`);
}

/** Writes a suite for each ingredient, with a test case for each variant. */
export function writeJunit(file: string, results: readonly TestResult[]): void {
  const suites = groupIntoMap(results, ({ ingredientPath }) => ingredientPath);
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="roux test" ${countsOf(results)}>`,
    ...[...suites].flatMap(([name, cases]) => [
      `  <testsuite name="${attribute(name)}" ${countsOf(cases)}>`,
      ...cases.flatMap(testCaseOf),
      '  </testsuite>',
    ]),
    '</testsuites>\n',
  ];
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, lines.join('\n'));
  } catch (cause) {
    throw new Error(`${file} cannot be written: ${formatError(cause)}`, { cause });
  }
}

function countsOf(results: readonly TestResult[]): string {
  const failures = results.filter(({ status }) => status === 'failed');
  return `tests="${results.length}" failures="${failures.length}"`;
}

function testCaseOf({ ingredientPath, variant, status, problems }: TestResult): string[] {
  const names = `classname="${attribute(ingredientPath)}" name="${attribute(variant ?? '(default)')}"`;
  if (problems.length === 0) return [`    <testcase ${names}/>`];
  const details = text(problems.map(({ kind, message }) => `${kind}: ${message}`).join('\n\n'));
  const cause = problems.find(({ kind }) => kind !== 'blocked');
  const body =
    status === 'failed'
      ? `<failure type="${cause!.kind}" message="${attribute(cause!.message.split('\n')[0]!)}">${details}</failure>`
      : `<system-out>${details}</system-out>`;
  return [`    <testcase ${names}>`, `      ${body}`, '    </testcase>'];
}

function text(value: string): string {
  const code = (it: string): string => `\\u${it.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return escape(value.replace(NOT_XML, code));
}

/** A parser would turn these three into spaces. */
function attribute(value: string): string {
  return text(value).replace(/[\t\n\r]/g, (it) => `&#${it.charCodeAt(0)};`);
}
