// The script of the report that `roux diff` writes. The page works without it.

import { applyScheme, initSchemeSwitch } from './scheme';

document.documentElement.classList.add('has-script');
applyScheme();
document.addEventListener('DOMContentLoaded', initSchemeSwitch);
