const fs = require('node:fs');
const path = require('node:path');

const onPath = (process.env.PATH ?? '')
  .split(path.delimiter)
  .flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(folder, name)),
  );
const executablePath = [process.env.CHROME_PATH, ...onPath].find(
  (file) => file && fs.existsSync(file),
);

module.exports = { executablePath };
