// For `node --import roux/register` and `node --require roux/register`.

import { hookNode } from './hooks';

hookNode();
