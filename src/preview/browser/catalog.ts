/*! Includes MiniSearch: copyright Luca Ongaro, MIT licence. */
import { fitToContent, offerWidths } from './frames';
import { searchAsYouType } from './search';

const searchBox = document.querySelector<HTMLInputElement>('input[type=search]')!;

document.addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target === searchBox) return;
  event.preventDefault();
  searchBox.select();
  searchBox.focus();
});

if (window.rouxDocuments) searchAsYouType(searchBox, window.rouxDocuments);
document.querySelectorAll('iframe').forEach(fitToContent);
offerWidths([...document.querySelectorAll<HTMLInputElement>('input[name=width]')]);

// An error page in a preview's frame has no need of a second masthead.
document.body.classList.toggle('is-framed', !!window.frameElement);
