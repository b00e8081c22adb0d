/** Whether `check.external` says that the application supplies a name. */
export function isExternal(request: string, external: readonly string[]): boolean {
  return external.some((name) =>
    name.endsWith('*') ? request.startsWith(name.slice(0, -1)) : request.split('?')[0] === name,
  );
}
