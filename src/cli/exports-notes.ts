export { exportsChangeNotes } from './exports';
