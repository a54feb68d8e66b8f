// Finds the AssemblyScript kernels (*.as.ts) under a folder, and the files that make up each one.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export function isKernelCode(file: string): boolean {
  return file.endsWith('.as.ts');
}

export function kernelFiles(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((file) => join(folder, file))
    .filter(isKernelCode)
    .sort();
}

/** The file that an import in `file` names. */
export function resolveImport(file: string, path: string): string {
  return join(dirname(file), `${path}.ts`);
}

/** The files that a kernel's file imports, directly or not. */
export function importsOf(file: string, found = new Set<string>()): Set<string> {
  if (!isKernelCode(file)) return found;
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/ from '(\.[^']*)'/g)) {
    const imported = resolveImport(file, path);
    if (!found.has(imported)) importsOf(imported, found.add(imported));
  }
  return found;
}

/** A file that no other imports is the entry of a kernel. */
export function kernelEntries(folder: string): string[] {
  const files = kernelFiles(folder);
  const parts = new Set(files.flatMap((file) => [...importsOf(file)]));
  return files.filter((file) => !parts.has(file));
}
