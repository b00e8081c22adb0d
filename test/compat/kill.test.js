const { test } = require('node:test');
const { COMMANDS, assertRecoversFromKill, runUninterrupted } = require('../transaction/commands');

for (const command of COMMANDS) {
  test(`${command.args.join(' ')}: after a kill at any write, the next run completes the change`, async () => {
    const { after, points } = await runUninterrupted(command);
    for (const at of points) await assertRecoversFromKill(command, at, after);
  });
}
