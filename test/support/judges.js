const tools = require('./real-tools');

module.exports = { ...tools, verdictsOn: tools.compileWithTools };
