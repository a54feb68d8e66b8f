#!/usr/bin/env node
// Start-up time matters most for the commands that do least, so each loads no more than it needs.
import { createRequire } from 'node:module';

type Program = typeof import('./program.js');

const require = createRequire(import.meta.url);
const words = process.argv.slice(2);

if (words.length === 1 && words[0] === '--version') {
  const { version } = require('../../package.json') as { version: string };
  process.stdout.on('error', () => undefined).write(`${version}\n`);
} else {
  // tools/build-sql.ts bundles the same program, with the one command.
  const bundled = words[0] === 'sql' && !words.some((word) => word.startsWith('--config'));
  const program = bundled ? (require('../sql.cjs') as Program) : await import('./program.js');
  await program.runProgram(words);
}
