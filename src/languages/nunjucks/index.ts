import { jinjaLanguage } from '../jinja/language';
import { dialect } from './dialect';

export const nunjucks = jinjaLanguage(
  dialect,
  () => (require('./engine') as typeof import('./engine')).engine,
);
