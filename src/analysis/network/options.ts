import { BandseqError, checkChoice, checkInteger, checkRange } from '../../error.js';
import type { RunOptions } from '../../runtime/options.js';
import type { StoreOptions } from '../../storage/sqlite/types.js';

export interface NetworkOptions extends RunOptions, StoreOptions {
  /** A table of expression values. Give this or `import`. */
  matrix?: string;
  /** Tables of regulator, target and weight, to store as one network in place of inferring it. */
  import?: string[];
  /** Default: the first file's stem. */
  sample?: string;
  /** Where the matrix has its genes. By default its labels decide. */
  genesIn?: 'columns' | 'rows';
  /** A file with a candidate regulator on each line. Default: all genes. */
  regulators?: string;
  /** Random Forests (`forest`, the default) or Extra-Trees (`extra`). */
  method?: 'forest' | 'extra';
  /** Default 1000. */
  trees?: number;
  /** Regulators tried at each split. Default `sqrt`. */
  candidates?: 'sqrt' | 'all' | number;
  /** Default 1. */
  seed?: number;
  /** The first and last target to run, counting the matrix's genes from 1. Default: all. */
  targetRange?: [number, number];
  /** Keep only edges of at least this weight. */
  minWeight?: number;
  /** Keep only this many of the strongest edges. */
  top?: number;
}

export interface NetworkSummary {
  sample: string;
  genes: number;
  /** Edges stored. */
  edges: number;
  warnings: string[];
}

export type InferenceParameters = Required<
  Pick<NetworkOptions, 'method' | 'trees' | 'candidates' | 'seed'>
>;

const INFERENCE_OPTIONS = [
  'genesIn',
  'regulators',
  'method',
  'trees',
  'candidates',
  'seed',
  'targetRange',
] as const;

export function checkNetworkOptions(options: NetworkOptions): void {
  if ((options.matrix === undefined) === !options.import?.length)
    throw new BandseqError('BAD_USAGE', 'give either an expression matrix or --import');
  const stray =
    options.import?.length && INFERENCE_OPTIONS.find((name) => options[name] !== undefined);
  if (stray)
    throw new BandseqError(
      'BAD_USAGE',
      `--import takes no --${stray.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}`,
    );
  if (options.genesIn !== undefined)
    checkChoice('--genes-in', options.genesIn, ['columns', 'rows']);
  if (options.top !== undefined) checkInteger('--top', options.top, 1);
  if (options.minWeight !== undefined)
    checkRange('--min-weight', options.minWeight, -Number.MAX_VALUE, Infinity);
}

export function inferenceParameters({
  method = 'forest',
  trees = 1000,
  candidates = 'sqrt',
  seed = 1,
}: NetworkOptions): InferenceParameters {
  return {
    method: checkChoice('--method', method, ['forest', 'extra']),
    trees: checkInteger('--trees', trees, 1),
    candidates:
      typeof candidates === 'number'
        ? checkInteger('--candidates', candidates, 1)
        : checkChoice('--candidates, if not a number,', candidates, ['sqrt', 'all'] as const),
    seed: checkInteger('--seed', seed, 0, Number.MAX_SAFE_INTEGER),
  };
}
