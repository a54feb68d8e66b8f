// tsx build-kernels.ts <from> <to>
// Compiles each AssemblyScript kernel, <from>/**/name.as.ts, to <to>/**/name.wasm. A file that
// another imports is part of that one's kernel. From a TypeScript module a kernel can import
// numbers, so that a layout or a limit is stated once; tsc must have run.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const FLAGS = [
  ...['-O3', '--noAssert', '--uncheckedBehavior', 'always', '--enable', 'simd'],
  ...['--runtime', 'stub', '--use', 'abort='],
  // Keeps the functions' names, for profiles and stack traces.
  '--debug',
];

function isKernelCode(file: string): boolean {
  return file.endsWith('.as.ts');
}

/** The files that a kernel's file imports, directly or not. */
function importsOf(file: string, found = new Set<string>()): Set<string> {
  if (!isKernelCode(file)) return found;
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/ from '(\.[^']*)'/g)) {
    const imported = join(dirname(file), `${path}.ts`);
    if (!found.has(imported)) importsOf(imported, found.add(imported));
  }
  return found;
}

/** A TypeScript module's exported numbers, as AssemblyScript. */
async function numbersOf(file: string): Promise<string> {
  const compiled = join('dist', relative('src', file)).replace(/\.ts$/, '.js');
  return Object.entries(await import(pathToFileURL(resolve(compiled)).href))
    .filter(([, value]) => typeof value === 'number')
    .map(([name, value]) => `export const ${name} = ${value};`)
    .join('\n');
}

async function readSource(file: string): Promise<string | null> {
  if (!existsSync(file)) return null;
  return file.endsWith('.ts') && !isKernelCode(file) ? numbersOf(file) : readFileSync(file, 'utf8');
}

async function compile(source: string, target: string): Promise<void> {
  const { main } = await import('assemblyscript/asc');
  const { error } = await main([source, '--outFile', target, ...FLAGS], {
    stderr: process.stderr,
    readFile: (file, folder) => readSource(join(folder, file)),
  });
  if (error) throw error;
}

const [from, to] = process.argv.slice(2);
const sources = readdirSync(from, { recursive: true, encoding: 'utf8' })
  .map((file) => join(from, file))
  .filter(isKernelCode);
const parts = new Set(sources.flatMap((source) => [...importsOf(source)]));

for (const source of sources.filter((file) => !parts.has(file))) {
  const target = join(to, relative(from, source)).replace(/\.as\.ts$/, '.wasm');
  const isOlder = (file: string): boolean => statSync(file).mtimeMs < statSync(target).mtimeMs;
  if (!existsSync(target) || ![source, ...importsOf(source)].every(isOlder))
    await compile(source, target);
}
