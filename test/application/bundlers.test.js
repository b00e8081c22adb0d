const { describeDevServer, describeIngredients } = require('../adapters/cases/ingredients');
const { CURRENT_BUNDLERS } = require('../support/bundlers');

for (const name of CURRENT_BUNDLERS) describeIngredients(name);
describeDevServer('vite');
