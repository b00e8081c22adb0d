import { expectString, isObject } from '../model/arguments';
import { Ingredient } from '../model/ingredient';
import { Pantry } from '../model/pantry';
import { toSettings, type Config, type Settings } from './config';

export interface Query {
  pantryName: string;
  /** The ingredient's name, or `''` for none. */
  name: string;
  /** The entry point's key, or `''` for none. */
  key: string;
  settings: Settings;
  callback: unknown;
}

/** Sorts out `(pantry, ingredient?, entryPoint?, config?, callback?)`, and checks each. */
export function readResolveArguments(args: unknown[]): Query {
  while (args.length > 1 && args.at(-1) === undefined) args.pop();
  const callback = args.length > 1 && typeof args.at(-1) === 'function' ? args.pop() : undefined;
  const config = args.length > 1 && args.length < 4 && isObject(args.at(-1)) ? args.pop() : args[3];

  const [pantryName, name = '', key = ''] = args;
  expectString(pantryName, 'pantry');
  expectString(name, 'ingredient');
  expectString(key, 'entryPoint');
  if (!Pantry.isValidName(pantryName)) {
    throw new TypeError(`"${pantryName}" is not a valid pantry name`);
  }
  if (name && !Ingredient.isValidName(name)) {
    throw new TypeError(`"${name}" is not a valid ingredient name`);
  }
  return { pantryName, name, key, settings: toSettings(config as Config | undefined), callback };
}
