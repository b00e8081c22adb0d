export { withoutFix } from './find-problems';
