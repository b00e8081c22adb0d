/** A folder's name or path as the catalog shows it: without the `01-` that only sets an order. */
export function withoutOrderPrefixes(name: string): string {
  return name.replace(/(?<=^|\/)\d{1,2}-(?=[^/\d])/g, '');
}
