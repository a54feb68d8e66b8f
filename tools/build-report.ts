// Bundles the report's page with its libraries, each under its licence notice.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { outputFiles, metafile } = await build({
  entryPoints: ['src/report/browser/page.ts', 'src/report/browser/page.css'],
  outdir: 'dist/report',
  bundle: true,
  minify: true,
  metafile: true,
  write: false,
});

const packages = Object.entries(metafile.outputs['dist/report/page.js'].inputs)
  .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
  .flatMap(([path]) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
const notices = [...new Set(packages)].map(
  (folder) =>
    `/*! ${folder.replace(/^.*node_modules\//, '')}\n${readFileSync(`${folder}/LICENSE`, 'utf8')}*/\n`,
);

for (const { path, text } of outputFiles) {
  const whole = path.endsWith('.js') ? notices.join('') + text : text;
  // A browser hashes a script after it has normalised the line ends.
  writeFileSync(path, whole.replace(/\r\n?/g, '\n'));
}
