export { rewritePantry } from './current-pantry';
