import { jinjaLanguage } from '../jinja/language';
import { dialect } from './dialect';

export const twig = jinjaLanguage(
  dialect,
  () => (require('./engine') as typeof import('./engine')).engine,
);
