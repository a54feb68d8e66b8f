// Compiles each AssemblyScript kernel, src/**/name.as.ts, to dist/**/name.wasm.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const FLAGS = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];

async function compile(source: string, target: string): Promise<void> {
  const { main } = await import('assemblyscript/asc');
  const { error } = await main([source, '--outFile', target, ...FLAGS], { stderr: process.stderr });
  if (error) throw error;
}

for (const file of readdirSync('src', { recursive: true, encoding: 'utf8' })) {
  if (!file.endsWith('.as.ts')) continue;
  const source = join('src', file);
  const target = join('dist', file.replace(/\.as\.ts$/, '.wasm'));
  const current = existsSync(target) && statSync(target).mtimeMs > statSync(source).mtimeMs;
  if (!current) await compile(source, target);
}
