// tsx compile.ts <from> <to>
// Compiles each AssemblyScript kernel, <from>/**/name.as.ts, to <to>/**/name.wasm. A file that
// another imports is part of that one's kernel. From a TypeScript module a kernel can import
// numbers, so that a layout or a limit is stated once; tsc must have run.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { importsOf, isKernelCode, kernelEntries } from './sources.js';

const FLAGS = [
  ...['-O3', '--noAssert', '--uncheckedBehavior', 'always', '--enable', 'simd'],
  ...['--runtime', 'stub', '--use', 'abort='],
  // Keeps the functions' names, for profiles and stack traces.
  '--debug',
];

/** A TypeScript module's exported numbers, as AssemblyScript. */
async function numbersOf(file: string): Promise<string> {
  const compiled = join('dist', relative('src', file)).replace(/\.ts$/, '.js');
  return Object.entries(await import(pathToFileURL(resolve(compiled)).href))
    .filter(([, value]) => typeof value === 'number')
    .map(([name, value]) => `export const ${name} = ${value};`)
    .join('\n');
}

/** Statements that stop the compiler if it lays a struct out otherwise than bindings.ts says. */
async function layoutChecks(file: string): Promise<string> {
  const { exportedStructsOf } = await import('./declarations.js');
  const checks = exportedStructsOf(file).flatMap((struct) =>
    struct.fields.map(
      ({ name, offset }) =>
        `if (offsetof<${struct.name}>('${name}') != ${offset}) ERROR('${name} has moved');`,
    ),
  );
  return checks.join('\n');
}

async function readSource(file: string): Promise<string | null> {
  if (!existsSync(file)) return null;
  if (isKernelCode(file)) return readFileSync(file, 'utf8') + (await layoutChecks(file));
  return file.endsWith('.ts') ? numbersOf(file) : readFileSync(file, 'utf8');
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
for (const source of kernelEntries(from)) {
  const target = join(to, relative(from, source)).replace(/\.as\.ts$/, '.wasm');
  const isOlder = (file: string): boolean => statSync(file).mtimeMs < statSync(target).mtimeMs;
  if (!existsSync(target) || ![source, ...importsOf(source)].every(isOlder))
    await compile(source, target);
}
