// Bundles the command line and the threads' entries, each into one CommonJS file. Loading their modules
// one by one takes longer than starting Node. A module in a bundle still runs only when imported.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { build, type Plugin } from 'esbuild';

/** Each module keeps its own URL, by which it finds its kernel and names itself as a stage. */
const ownUrls: Plugin = {
  name: 'own-urls',
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      const url = `new URL('${relative('dist', path).replaceAll('\\', '/')}', bundleUrl).href`;
      return { contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', url) };
    });
  },
};

/** Leaves out what `bandseq sql` never loads. Scripts run it in loops, and even parsing takes time. */
const onlySql: Plugin = {
  name: 'only-sql',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ kind, path }) =>
      kind === 'dynamic-import' && !/\/(sql|bgzf)\.js$/.test(path)
        ? { path, external: true }
        : undefined,
    );
  },
};

/**
 * Takes commander in too, with its licence. It loads Node's modules for child processes and sockets,
 * for subcommands that are programs of their own; here it loads them only if it has one.
 */
const withCommander: Plugin = {
  name: 'with-commander',
  setup(bundler) {
    const entry = createRequire(import.meta.url).resolve('commander');
    const licence = readFileSync(join(dirname(entry), 'LICENSE'), 'utf8');
    bundler.onResolve({ filter: /^commander$/ }, () => ({ path: entry }));
    bundler.onLoad({ filter: /commander.lib.command\.js$/ }, ({ path }) => {
      const lazily = "{ spawn: (...words) => require('node:child_process').spawn(...words) }";
      const source = readFileSync(path, 'utf8').replace("require('node:child_process')", lazily);
      return { contents: `/*! commander\n${licence}*/\n${source}` };
    });
  },
};

async function bundle(entry: string, outfile: string, ...plugins: Plugin[]): Promise<void> {
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    // Node parses every byte at each start. Functions keep their names, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    banner: {
      js: "'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename);",
    },
    plugins: [...plugins, ownUrls],
  });
}

await bundle('dist/cli/program.js', 'dist/program.cjs');
await bundle('dist/cli/program.js', 'dist/sql.cjs', onlySql, withCommander);
await bundle('dist/runtime/worker.js', 'dist/worker.cjs');
await bundle('dist/formats/reads/reader-entry.js', 'dist/reader.cjs');
