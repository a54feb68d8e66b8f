#!/usr/bin/env node
import { version } from '../version.js';

// The one answer that needs no other module.
if (process.argv.length === 3 && process.argv[2] === '--version')
  process.stdout.on('error', () => undefined).write(`${version}\n`);
else await (await import('./program.js')).runProgram(process.argv.slice(2));
