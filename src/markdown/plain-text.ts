export { proseIn } from './summary';
