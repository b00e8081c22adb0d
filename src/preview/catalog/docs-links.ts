import { MARKER } from '../../model/entry-points';
import type { Ingredient } from '../../model/ingredient';
import type { Pantry } from '../../model/pantry';
import { lookUpLoaded } from '../../resolution/lookup';
import { findPublicFile, STATIC } from '../render/public-files';
import { folderUrl, segmentsOf, type Addresses } from './addresses';

/** Above the pantry root, so that a link that climbs out of the pantry can be told. */
const BASE = 'file:///pantry/';

export interface Variant {
  ingredient: Ingredient;
  modelPath: string;
}

/** Turns the relative URLs of one `ingredient.md` into the catalog's, from its root. */
export class DocsLinks {
  /** The previews that were linked or embedded, which a static build has to write. */
  readonly variants: Variant[] = [];

  constructor(
    private readonly pantry: Pantry,
    private readonly ingredient: Ingredient,
    private readonly addresses: Addresses,
  ) {}

  preview(modelPath: string, ingredient = this.ingredient): string {
    this.variants.push({ ingredient, modelPath });
    return this.addresses.preview(ingredient.name, modelPath);
  }

  /** Takes both a path as it is on disk, such as `../icon/ingredient.md`, and a route. */
  follow(written: string): string | undefined {
    const url = URL.parse(written, BASE + folderUrl(this.ingredient.name));
    const segments = url?.href.startsWith(BASE) ? segmentsOf(url.pathname)?.slice(1) : undefined;
    const sighting = segments && lookUpLoaded(this.pantry, segments);
    if (!url || !sighting) return undefined;

    const { ingredient, rest } = sighting;
    const page = rest.join('/');
    if (['', 'docs', MARKER].includes(page)) return this.addresses.docs(ingredient.name) + url.hash;
    if (page === 'preview')
      return this.preview(url.searchParams.get('modelPath') ?? '', ingredient);
    const way = rest[0] === 'assets' ? rest.slice(1) : rest[0] === STATIC ? rest : [];
    if (!findPublicFile(ingredient, way)) return undefined;
    return `${folderUrl(ingredient.name)}assets/${way.map(encodeURIComponent).join('/')}${url.hash}`;
  }
}
