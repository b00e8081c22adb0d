export { STATIC_URLS as STATIC_ADDRESSES } from './page-urls';
