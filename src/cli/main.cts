#!/usr/bin/env node
// The command's entry. It is CommonJS because Node starts that sooner than an ES module. It loads
// the smallest of the bundles from tools/build-bundles.ts that can run the command.
const args = process.argv.slice(2);

if (args.length === 1 && args[0] === '--version') {
  const { version } = require('../../package.json') as { version: string };
  process.stdout.on('error', () => undefined).write(`${version}\n`);
} else {
  const isPlainSql = args[0] === 'sql' && !args.some((arg) => arg.startsWith('--config'));
  // Node inflates and writes on a pool of four threads, unless it is told otherwise before it starts one.
  if (!isPlainSql) {
    const cores = (require('node:os') as typeof import('node:os')).availableParallelism();
    process.env.UV_THREADPOOL_SIZE ??= String(Math.max(4, Math.min(cores, 32)));
  }
  const program = require(
    isPlainSql ? '../sql.cjs' : '../program.cjs',
  ) as typeof import('./program.js');
  void program.runProgram(args);
}
