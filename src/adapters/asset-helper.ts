import { assetUrl } from '../assets/asset-names';
import { expectString } from '../core/model/arguments';

/** `rouxAsset`, for an application's templates. */
export function assetHelperFor(config?: { assetBase?: string }): (name: unknown) => string {
  const { assetBase = '/' } = config ?? {};
  expectString(assetBase, 'config.assetBase');
  return (name) => assetUrl(name, assetBase);
}
