import { spawnSync, type SpawnSyncOptions } from 'node:child_process';

type Word = string | number;

export interface Output {
  stdout: string;
  stderr: string;
}

function quote(word: Word): string {
  const text = String(word);
  return /^[\w./:,+=@-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A bash command in which each interpolated value is one word, and each array a list of words. */
export function sh(parts: TemplateStringsArray, ...values: (Word | Word[])[]): string {
  return String.raw(parts, ...values.map((value) => [value].flat().map(quote).join(' ')));
}

/** Runs a bash command, and throws with its messages if any step or part of a pipe fails. */
export function run(command: string, options: Pick<SpawnSyncOptions, 'cwd' | 'env'> = {}): Output {
  const { error, status, stdout, stderr } = spawnSync(
    'bash',
    ['--norc', '-euo', 'pipefail', '-c', command],
    {
      ...options,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    },
  );
  if (error) throw error;
  if (status !== 0) throw new Error(`failed: ${command}\n${stderr.slice(-4000)}`);
  return { stdout, stderr };
}

/** Those of the programs that are not on the PATH. */
export function missing(programs: string[]): string[] {
  return programs.filter((name) => {
    const [program, module] = name.split(':');
    return (
      spawnSync('bash', [
        '-c',
        module ? sh`${program} -c ${`import ${module}`}` : sh`type -P ${program}`,
      ]).status !== 0
    );
  });
}
