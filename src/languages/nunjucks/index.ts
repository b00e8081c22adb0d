import { jinjaLanguage } from '../jinja/language';
import type { TemplateLanguage } from '../language';
import { dialect } from './dialect';

export const nunjucks: TemplateLanguage = {
  ...jinjaLanguage(dialect, () => (require('./engine') as typeof import('./engine')).engine),
  dataFlowOf: (text) => (require('./data-flow') as typeof import('./data-flow')).dataFlowOf(text),
};
