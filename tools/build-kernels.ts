// Compiles each AssemblyScript kernel, src/**/name.as.ts, to dist/**/name.wasm. A file that a
// sibling imports is part of that sibling's kernel.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];

async function compile(source: string, target: string): Promise<void> {
  const { main } = await import('assemblyscript/asc');
  const { error } = await main([source, '--outFile', target, ...FLAGS], { stderr: process.stderr });
  if (error) throw error;
}

const sources = readdirSync('src', { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.as.ts'))
  .map((file) => join('src', file));

for (const source of sources) {
  const siblings = sources.filter((other) => dirname(other) === dirname(source));
  const imported = siblings.some((other) =>
    readFileSync(other, 'utf8').includes(`'./${basename(source, '.ts')}'`),
  );
  const target = source.replace(/^src(.*)\.as\.ts$/, 'dist$1.wasm');
  const current =
    existsSync(target) &&
    siblings.every((other) => statSync(target).mtimeMs > statSync(other).mtimeMs);
  if (!imported && !current) await compile(source, target);
}
