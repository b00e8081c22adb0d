// For `node --import roux/register` and `node --require roux/register`.

import { hookNode } from './node-hooks';

hookNode();
