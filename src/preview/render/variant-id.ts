export interface VariantId {
  ingredientPath: string;
  /** `null` for the default. */
  variant: string | null;
}

export function labelOf({ ingredientPath, variant }: VariantId): string {
  return variant === null ? ingredientPath : `${ingredientPath} ${JSON.stringify(variant)}`;
}
