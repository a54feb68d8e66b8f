#!/usr/bin/env node
// The command's entry. It is CommonJS, which Node starts sooner, and it loads the smallest bundle
// of tools/build-bundles.ts that will do.
const words = process.argv.slice(2);

if (words.length === 1 && words[0] === '--version') {
  const { version } = require('../../package.json') as { version: string };
  process.stdout.on('error', () => undefined).write(`${version}\n`);
} else {
  const isPlainSql = words[0] === 'sql' && !words.some((word) => word.startsWith('--config'));
  const program = require(
    isPlainSql ? '../sql.cjs' : '../program.cjs',
  ) as typeof import('./program.js');
  void program.runProgram(words);
}
