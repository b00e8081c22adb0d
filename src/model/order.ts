/** By code unit, so that no machine's locale changes an order. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export interface FilePlace {
  file: string;
  line: number;
  column: number;
}

export function byPlace(a: FilePlace, b: FilePlace): number {
  return byText(a.file, b.file) || a.line - b.line || a.column - b.column;
}
