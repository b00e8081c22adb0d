import { segmentsOf } from '../../assets/url-path';
import type { Ingredient } from '../../core/model/ingredient';
import { isNormalized } from '../../core/model/ingredient-path';
import { findIngredient, type Project } from '../render/project';
import { OWN_FILES } from '../render/urls';

export type Route =
  | { kind: 'index' | 'missing' }
  | { kind: 'own'; name: string }
  | { kind: 'redirect'; location: string }
  | { kind: 'preview' | 'docs'; ingredient: Ingredient }
  | { kind: 'asset'; ingredient: Ingredient; way: string[] };

export async function routeOf(pathname: string, project: Project): Promise<Route> {
  if (pathname === '/') return { kind: 'index' };
  const hasSlash = pathname.endsWith('/');
  const segments = segmentsOf(hasSlash ? pathname.slice(0, -1) : pathname);
  if (!segments || !isNormalized(segments)) return { kind: 'missing' };
  if (segments[0] === OWN_FILES) return { kind: 'own', name: segments.slice(1).join('/') };

  const match = await findIngredient(project, segments);
  if (!match) return { kind: 'missing' };
  const { ingredient, rest } = match;
  const [page, ...way] = rest;
  if (page === undefined) {
    return {
      kind: 'redirect',
      location: hasSlash ? 'docs' : `./${encodeURIComponent(segments.at(-1)!)}/docs`,
    };
  }
  if (page === 'assets' && !hasSlash) return { kind: 'asset', ingredient, way };
  if ((page !== 'preview' && page !== 'docs') || way.length > 0) return { kind: 'missing' };
  // The page's own URLs are relative, and a slash would move them all.
  return hasSlash ? { kind: 'redirect', location: `../${page}` } : { kind: page, ingredient };
}
