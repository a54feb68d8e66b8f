// An ESLint rule that holds the source tree to its layers, and forbids import circles. Type imports
// count, which is why this is not eslint-plugin-import's no-cycle: that one passes over them.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Rule } from 'eslint';
import ts from 'typescript';

/** Folders and files of `src`, each with the others that it may import. */
type Layers = Record<string, string[]>;

const SOURCE = resolve(import.meta.dirname, '../../src');
const importsByFile = new Map<string, string[]>();

/** TypeScript names a file by its `.js`, and AssemblyScript with no ending. */
function resolveImport(file: string, path: string): string | undefined {
  const target = join(dirname(file), `${path.replace(/\.js$/, '')}.ts`);
  return path.startsWith('.') && existsSync(target) ? target : undefined;
}

function importsOf(file: string): string[] {
  const imports =
    importsByFile.get(file) ??
    ts
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.flatMap(({ fileName }) => resolveImport(file, fileName) ?? []);
  importsByFile.set(file, imports);
  return imports;
}

function chainOfImports(from: string, to: string, seen = new Set<string>()): string[] | undefined {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const chain = chainOfImports(next, to, seen);
    if (chain) return [from, ...chain];
  }
  return undefined;
}

function nameOf(file: string): string {
  return relative(SOURCE, file).replaceAll('\\', '/');
}

/** A file belongs to the deepest layer that holds it. */
function layerOf(file: string, layers: Layers): string {
  const holders = Object.keys(layers).filter((layer) => `${nameOf(file)}/`.startsWith(`${layer}/`));
  return holders.sort((a, b) => b.length - a.length)[0] ?? nameOf(file);
}

function problemWith(file: string, target: string, layers: Layers): string | undefined {
  const [own, other] = [layerOf(file, layers), layerOf(target, layers)];
  if (own !== other && !layers[own]?.includes(other))
    return `src/${own} may not import src/${other}; see docs/architecture.md`;
  const circle = chainOfImports(target, file);
  return circle && `import circle: ${[file, ...circle].map(nameOf).join(' > ')}`;
}

export function importRule(layers: Layers): Rule.RuleModule {
  return {
    create({ filename, report }) {
      const check = (node: Rule.Node): void => {
        const path = (node as { source?: { value?: unknown } }).source?.value;
        const target = typeof path === 'string' && resolveImport(filename, path);
        const message = target && problemWith(filename, target, layers);
        if (message) report({ node, message });
      };
      return { '[source.type="Literal"]': check };
    },
  };
}
