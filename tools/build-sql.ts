// Bundles `bandseq sql` into one CommonJS file. Scripts run it in loops, and loading its twenty
// modules one by one takes as long as starting Node.
import { build } from 'esbuild';

/** The modules that the command loads on demand. Other commands' are left out. */
const WANTED = /\/(sql|bgzf)\.js$/;

await build({
  entryPoints: ['dist/cli/program.js'],
  outfile: 'dist/sql.cjs',
  bundle: true,
  platform: 'node',
  packages: 'external',
  banner: { js: "const url = require('node:url').pathToFileURL(__filename);" },
  define: { 'import.meta.url': 'url' },
  plugins: [
    {
      name: 'only-sql',
      setup(bundler) {
        bundler.onResolve({ filter: /^\./ }, ({ kind, path }) =>
          kind === 'dynamic-import' && !WANTED.test(path) ? { path, external: true } : undefined,
        );
      },
    },
  ],
});
